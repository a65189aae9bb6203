// The presets that a project exports. Its declaration files show nothing of what they are made of.
import type ts from "typescript";
import type { CheckerSymbol, CheckerType } from "../../compiler/checker.js";
import { unwrap } from "../../compiler/syntax.js";
import type { LibraryPreset } from "../../model/presets.js";
import type { TypeDeclaration } from "../../model/types.js";
import type { Mention } from "../../scan/annotations/presets/mentioned-decorators.js";
import { stepFrom } from "../../scan/annotations/presets/names.js";
import type { Term } from "../../scan/annotations/presets/terms.js";
import type { CheckedProgram } from "../../scan/program/checked-program.js";
import { implementationOf } from "../../scan/program/member-syntax.js";
import type { Scan } from "../../scan/scan.js";
import type { ManifestPreset, ManifestReference } from "../format/manifest.js";

export interface ExportedPreset extends LibraryPreset {
  /** Its export name, then those of the members that lead to it. */
  readonly name: string;
}

/** What the project shows to others. */
export interface Exports {
  readonly isLibrary: boolean;
  has(declaration: TypeDeclaration): boolean;
  isStripped(node: ts.Node): boolean;
}

const ANY_ARGUMENTS: readonly Term[] = [{ kind: "some", of: { kind: "argument", index: 0, rest: true } }];

/** Those that hold an erased annotation, which fails without the manifest. In a library, also the others. */
export function exportedPresets(scan: Scan, exported: Exports, file: ts.SourceFile): ExportedPreset[] {
  const { tables } = scan;
  const module = tables.checker.getSymbolAtLocation(file);
  return (module ? tables.checker.getExportsOfModule(module) : [])
    .flatMap((symbol) => withMembers(tables, file, symbol.name, tables.unalias(symbol)))
    .flatMap(([name, symbol]) => formsOf(scan, exported, symbol).map((form) => ({ name, ...form })));
}

/** What an export is made of when it is called, or when it is not. Empty if it is no preset. */
function formsOf({ tables, evaluator, annotations }: Scan, exported: Exports, symbol: CheckerSymbol): LibraryPreset[] {
  const { ts, checker } = tables;
  const declared = symbol.valueDeclaration as ts.Declaration;
  const node = implementationOf(tables, symbol) ?? declared;
  if (ts.isClassLike(node) || ts.isModuleDeclaration(node) || ts.isEnumDeclaration(node)) return [];
  const code = ts.isFunctionLike(node) ? node : stepFrom(tables, evaluator.declared(node))?.node;
  const type = code && !exported.isStripped(node) ? checker.getTypeOfSymbol(symbol) : undefined;
  if (!code || !type?.getCallSignatures().length || type.getProperty("heddleMarker")) return [];

  const matters = ({ decorator, erased, reference }: Mention): boolean => {
    if (erased || !reference) return true;
    const isVisible = decorator.origin !== "program" || exported.has(decorator);
    return isVisible && isDecoratorOrFactory(tables, checker.getTypeAtLocation(reference));
  };
  const read = (called: boolean): LibraryPreset => {
    const { parts, doubts, runsCode } = annotations.expand(code, called ? ANY_ARGUMENTS : undefined);
    const kept = parts.filter((part) => !("decorator" in part) || matters(part));
    return { called, parts: kept, doubts: doubts.filter(matters), runsCode };
  };
  const called = read(true);
  const forms = called.parts.length && isFactory(tables, type) ? [called] : [called, read(false)];
  const sure = forms.filter(({ parts }) => parts.length);
  const isOffered = (form: LibraryPreset): boolean =>
    exported.isLibrary &&
    ((form.called !== false && mayBeFactory(tables, type)) || (!form.called && isDecorator(tables, type)));
  return (sure.length ? sure : [{ ...called, called: undefined }]).filter((form) =>
    [...form.parts, ...form.doubts].some((part) => ("erased" in part && part.erased) || isOffered(form)),
  );
}

/** An export that `file` declares, and the members of a namespace, an object literal or a class. */
function withMembers(
  checked: CheckedProgram,
  file: ts.SourceFile,
  name: string,
  symbol: CheckerSymbol,
): [string, CheckerSymbol][] {
  const { ts, checker } = checked;
  const node = symbol.valueDeclaration;
  if (node?.getSourceFile() !== file || ts.isSourceFile(node)) return [];
  const { initializer } = node as ts.VariableDeclaration;
  const value = ts.isExportAssignment(node) ? node.expression : initializer;
  const hasMembers =
    symbol.flags & (ts.SymbolFlags.ValueModule | ts.SymbolFlags.Class) ||
    (value && ts.isObjectLiteralExpression(unwrap(ts, value)));
  const members = hasMembers ? checker.getTypeOfSymbol(symbol).getProperties() : [];
  const isInside = ({ valueDeclaration }: CheckerSymbol): boolean =>
    !!ts.findAncestor(valueDeclaration?.parent, (each) => !!symbol.declarations?.includes(each as ts.Declaration));
  return [
    [name, symbol],
    ...members.filter(isInside).flatMap((member) => withMembers(checked, file, `${name}.${member.name}`, member)),
  ];
}

function isDecoratorOrFactory(checked: CheckedProgram, type: CheckerType): boolean {
  return isDecorator(checked, type) || mayBeFactory(checked, type);
}

function isFactory(checked: CheckedProgram, type: CheckerType): boolean {
  return type.getCallSignatures().some((signature) => isDecorator(checked, signature.getReturnType()));
}

function mayBeFactory(checked: CheckedProgram, type: CheckerType): boolean {
  const returnsAny = type.getCallSignatures().some((each) => each.getReturnType().flags & checked.ts.TypeFlags.Any);
  return returnsAny || isFactory(checked, type);
}

/** Whether it can take any class or prototype, or takes a standard decorator's context. */
function isDecorator({ ts, checker }: CheckedProgram, type: CheckerType): boolean {
  const { Any, Unknown, NonPrimitive, TypeParameter } = ts.TypeFlags;
  const takesTarget = (parameter: CheckerType): boolean =>
    parameter.isUnion()
      ? parameter.types.some(takesTarget)
      : !!(parameter.flags & (Any | Unknown | NonPrimitive | TypeParameter)) ||
        /^(Object|Function)$/.test(parameter.getSymbol()?.name ?? "");
  return type.getCallSignatures().some(({ parameters }) => {
    const [first, second] = parameters.map((parameter) => checker.getTypeOfSymbol(parameter));
    return !!second?.getProperty("addInitializer") || (!!first && takesTarget(first.getNumberIndexType() ?? first));
  });
}

export function describePreset(
  { name, called, parts, doubts, runsCode }: ExportedPreset,
  refer: (declaration: TypeDeclaration) => ManifestReference,
): ManifestPreset {
  const doubted = new Map(doubts.map(({ decorator, erased }) => [decorator, { annotation: refer(decorator), erased }]));
  return {
    name,
    called,
    runsCode,
    parts: parts.map((part) => {
      if (!("decorator" in part)) return part;
      const { decorator, erased, inherited, constants, call } = part;
      return {
        annotation: refer(decorator),
        erased,
        inherited,
        constants,
        values: constants ? undefined : part.values(),
        key: erased || !constants ? call?.key : undefined,
      };
    }),
    doubts: doubted.size ? [...doubted.values()] : undefined,
  };
}
