// Go-to-definition from inside a pointcut's string.
import type ts from "typescript";
import { spanOf } from "../../compiler/syntax.js";
import type { ClassicCompiler } from "../../compiler/toolchain.js";
import type { Span } from "../../model/source.js";
import type { ScannedDeclaration } from "../../scan/program/declarations.js";
import type { ScannedMember } from "../../scan/program/members.js";
import type { Weave } from "../../weaver/weave.js";
import { PointcutNames, type Referent, writtenPointcuts } from "./pointcut-names.js";
import { nodeAt } from "./program.js";

const WORD = /[#$*\p{ID_Continue}]+/gu;

export function definitionInPointcut(
  ts: ClassicCompiler,
  { program, world, plan }: Weave,
  fileName: string,
  position: number,
): ts.DefinitionInfoAndBoundSpan | undefined {
  const file = program.getSourceFile(fileName);
  const literal = file && nodeAt(file, position);
  if (!literal || !(ts.isStringLiteral(literal) || ts.isTemplateLiteralToken(literal))) return undefined;

  // The string may be a constant, far from the marker that uses it, so every pointcut is asked where its words are.
  for (const written of world.markedClasses.flatMap(writtenPointcuts)) {
    for (const { 0: text, index: start } of written.source.text.matchAll(WORD)) {
      const word = { start, end: start + text.length };
      const span = written.source.spanOf(word.start, word.end);
      if (span.file !== file.fileName || position < span.start || position > span.start + span.length) continue;
      const found = new PointcutNames(world, plan, written, word).referents().map((each) => definitionOf(ts, each));
      const definitions = [...new Map(found.map((each) => [`${each.fileName}:${each.textSpan.start}`, each])).values()];
      if (definitions.length) return { definitions, textSpan: { start: span.start, length: span.length } };
    }
  }
  return undefined;
}

function definitionOf(ts: ClassicCompiler, referent: Referent): ts.DefinitionInfo {
  const { classElement, memberFunctionElement, parameterElement, unknown } = ts.ScriptElementKind;
  const nameOf = (node: ts.Node): ts.Node => (node as ts.NamedDeclaration).name ?? node;
  const at = ({ file, start, length }: Span, kind: ts.ScriptElementKind, name: string): ts.DefinitionInfo => ({
    fileName: file,
    textSpan: { start, length },
    kind,
    name,
    containerKind: unknown,
    containerName: "",
  });
  switch (referent.kind) {
    case "type":
      return at(referent.declaration.span, classElement, referent.declaration.name);
    case "parameter":
      return at(referent.span, parameterElement, referent.name);
    case "member":
      return at(spanOf(nameOf((referent.member as ScannedMember).syntax)), memberFunctionElement, referent.member.name);
    case "pointcut": {
      // The model lists instance members only, and a pointcut may be static.
      const { syntax, span } = referent.owner as ScannedDeclaration;
      const names = ts.isClassLike(syntax) ? syntax.members.map(nameOf) : [];
      const name = names.find((each) => (each as ts.Identifier).text === referent.name);
      return at(name ? spanOf(name) : span, memberFunctionElement, referent.name);
    }
  }
}
