// The type of the function that an annotation such as @Fallback takes as its first argument.
import type ts from "typescript";
import { encloses, idOf, parametersOf, unwrap, walk } from "../../compiler/syntax.js";
import type { GivenFunction } from "../../model/interceptors.js";
import type { AnnotationUse } from "../../model/types.js";
import type { CheckedProgram } from "../program/checked-program.js";
import type { WithTypes } from "../program/types.js";

/** Undefined if it is a library's, or if its type is only what the annotation asks for. */
export function givenFunctionOf(tables: WithTypes, use: AnnotationUse): GivenFunction | undefined {
  const { ts, checker, types } = tables;
  const argument = firstArgumentOf(tables, use);
  if (!argument) return undefined;
  tables.reliance.read.push(argument);
  const type = checker.getTypeAtLocation(argument);
  const [signature, overload] = type.getCallSignatures();
  if (!signature?.declaration || overload || signature.typeParameters?.length) return undefined;
  if (types.of(type).alias?.packageName === "heddle") return undefined;
  const written = parametersOf(ts, signature.declaration as ts.SignatureDeclaration);
  const parameters = written.flatMap((node, index) => {
    const symbol = signature.parameters[index];
    if (node.dotDotDotToken || !symbol) return [];
    return [
      { type: types.of(checker.getTypeOfSymbol(symbol)), isOptional: !!(node.questionToken ?? node.initializer) },
    ];
  });
  return { parameters, returnType: types.of(signature.getReturnType()) };
}

function firstArgumentOf(
  { ts, project }: CheckedProgram,
  { call, span, node }: AnnotationUse,
): ts.Expression | undefined {
  const place = call ? call.place : { file: span.file, node };
  const source = place && project.sources.find(({ fileName }) => fileName === place.file);
  if (!source) return undefined;
  let found: ts.Node | undefined;
  walk(ts, source, (each) => {
    if (idOf(each) === place.node) found = each;
    return !found && encloses(idOf(each), place.node);
  });
  const made = found && unwrap(ts, ts.isDecorator(found) ? found.expression : (found as ts.Expression));
  const [first] = made && ts.isCallExpression(made) ? made.arguments : [];
  return first && !ts.isSpreadElement(first) ? first : undefined;
}
