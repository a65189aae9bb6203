// Heddle's annotations and markers throw if they reach run time, and a preset calls them without an `@`.
// Each such call is woven or refused here, and each of `assertWoven` is erased.
import type ts from "typescript";
import { dottedName, idOf, outermost, spanOf, unwrap } from "../../compiler/syntax.js";
import type { Span } from "../../model/source.js";
import type { TypeDeclaration } from "../../model/types.js";
import type { Annotations } from "../annotations/annotations.js";
import { partCall } from "../annotations/presets/part-calls.js";
import type { Libraries } from "../libraries.js";
import type { CheckedProgram } from "../program/checked-program.js";
import type { WithDeclarations } from "../program/declarations.js";
import { callsNamed } from "../program/named-calls.js";
import type { ScannedModule } from "./module.js";

const OWN_NAMES = [
  ...["Aspect", "Order", "Pointcut", "Before", "After", "Around", "AfterReturning", "AfterThrowing", "Advisor"],
  ...["DeclareParents", "DeclareError", "DeclareWarning", "Component", "Transactional"],
  ...["Controller", "ControllerAdvice", "ExceptionHandler", "ResponseStatus"],
];

export function readAnnotationCalls(
  tables: WithDeclarations,
  annotations: Annotations,
  libraries: Libraries,
  modules: readonly ScannedModule[],
  isLibrary: boolean,
): void {
  const { ts, checker, declarations, problems, project } = tables;
  const made = callsNamed(tables, project.sources, ["annotation"]).flatMap((call) => {
    const { name } = outermost(ts, call).parent as ts.NamedDeclaration;
    return name && ts.isIdentifier(name) ? [name.text] : [];
  });
  const calls = callsNamed(tables, project.sources, [
    "assertWoven",
    ...OWN_NAMES,
    ...made,
    ...libraries.annotationNames,
  ]);
  checker.askAhead?.typesAt(calls.map(({ expression }) => unwrap(ts, expression)));

  const bySource = new Map(modules.map((module) => [module.source, module]));
  const markers: [ts.CallExpression, string][] = [];
  for (const call of calls) {
    const module = bySource.get(call.getSourceFile()) as ScannedModule;
    const callee = unwrap(ts, call.expression);
    const marker = tables.markerOf(callee) ?? "";
    if (marker === "assertWoven") module.erasures.push(idOf(call));
    if (annotations.isErasedAlready(call)) continue;
    const symbol = /annotation$/i.test(marker) ? tables.symbolAt(callee) : undefined;
    const decorator = symbol && declarations.of(symbol);
    if (/^[A-Z]/.test(marker)) markers.push([call, marker]);
    if (!decorator) continue;
    module.annotationCalls.push(partCall(tables, call, decorator.name, true));
    const outer = outermost(ts, call);
    const isApplied = ts.isCallExpression(outer.parent) && outer.parent.expression === outer;
    if (isApplied && runsAtLoad(tables, call)) problems.report(spanOf(call), "appliedByHand", decorator.name);
  }
  const hasCalls = modules.some(({ annotationCalls }) => annotationCalls.length);
  if (!hasCalls && !markers.length && !libraries.hasPresets) return;

  const expansions = annotations
    .expansions()
    .map(([node, expansion]) => ({ node, expansion, doubts: expansion.doubts }));
  for (const { node, doubts } of expansions) {
    for (const { decorator, erased } of doubts)
      if (erased) problems.report(spanOf(node), "lostAnnotation", decorator.name);
  }
  for (const [call, marker] of markers) {
    const callee = unwrap(ts, call.expression);
    const isUsed = expansions.some(
      ({ expansion, doubts }) => expansion.follows(callee) || doubts.some(({ reference }) => reference === callee),
    );
    if (isUsed || isLibrary || runsAtLoad(tables, call)) problems.report(spanOf(call), "markerInPreset", marker);
  }
}

/** Where any other decorator is applied by a call such as `Get()(Users.prototype, "list", descriptor)`. */
export function findAppliedByHand(
  tables: WithDeclarations,
  annotations: Annotations,
  decorator: TypeDeclaration,
): Span[] {
  const { ts, checker, declarations, project } = tables;
  const isClassOrPrototype = (node: ts.Expression): boolean =>
    /\.prototype$/.test(dottedName(ts, node) ?? "") ||
    !!((checker.getTypeAtLocation(node).getSymbol()?.flags ?? 0) & ts.SymbolFlags.Class);
  return callsNamed(tables, project.sources, [decorator.name]).flatMap((call) => {
    const [callee, outer] = [unwrap(ts, call.expression), outermost(ts, call)];
    const { parent } = outer;
    const [target] = ts.isCallExpression(parent) && parent.expression === outer ? parent.arguments : [];
    const symbol = target && isClassOrPrototype(target) ? tables.symbolAt(callee) : undefined;
    const isPart = (): boolean =>
      annotations
        .expansions()
        .some(([, each]) => each.follows(callee) || each.doubts.some(({ reference }) => reference === callee));
    return symbol && declarations.of(symbol) === decorator && !isPart() ? [spanOf(call)] : [];
  });
}

function runsAtLoad({ ts }: CheckedProgram, call: ts.Node): boolean {
  return !ts.findAncestor(call, (node) => ts.isFunctionLike(node) || ts.isClassLike(node) || ts.isTryStatement(node));
}
