// Names the calls that make the parts of presets.
import type ts from "typescript";
import { gather, idOf } from "../../../compiler/syntax.js";
import { once } from "../../../model/collections.js";
import type { PartCall } from "../../../model/types.js";
import type { CheckedProgram } from "../../program/checked-program.js";

export function partCall(checked: CheckedProgram, call: ts.CallExpression, name: string, erased: boolean): PartCall {
  const key = once(() => keyOf(checked, call));
  return {
    get key(): string {
      return key();
    },
    name,
    erased,
    place: { file: call.getSourceFile().fileName, node: idOf(call) },
  };
}

/** Other projects' woven code holds it, so it goes by the enclosing declaration and survives edits elsewhere. */
function keyOf({ ts, project, reliance }: CheckedProgram, call: ts.CallExpression): string {
  const file = call.getSourceFile();
  const statement = ts.findAncestor(call, ({ parent }) => parent === file) as ts.Statement;
  const declaration = ts.isVariableStatement(statement) ? statement.declarationList.declarations[0] : statement;
  const { name: declared } = declaration as ts.NamedDeclaration;
  // Namespaces of one name merge, so they go by position too.
  const isUnique = declared && ts.isIdentifier(declared) && !ts.isModuleDeclaration(statement);
  reliance.read.push(statement);
  const calls = gather<ts.Node>(ts, statement, (node) => ts.isCallExpression(node) && node);
  const { name, path } = project.packageOf(file);
  return `${name ? `${name}/` : ""}${path}#${isUnique ? declared.text : file.statements.indexOf(statement)}:${calls.indexOf(call)}`;
}
