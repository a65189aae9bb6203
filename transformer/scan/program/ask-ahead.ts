// What a scan asks of nearly every file, asked for the whole program at once.
import type ts from "typescript";
import { decoratorsOf, unwrap } from "../../compiler/syntax.js";
import { DECORATOR } from "../../compiler/word-search.js";
import type { CheckedProgram } from "./checked-program.js";
import { specifiersIn } from "./unresolved-imports.js";

export function askAboutImportsAndClasses({ ts, checker: { askAhead }, project }: CheckedProgram): void {
  if (!askAhead) return;
  const classes = project.sources.flatMap((file) => file.statements.filter(ts.isClassDeclaration));
  const mayBeDecorated = (node: ts.Node): boolean =>
    DECORATOR.test(node.getSourceFile().text.slice(node.pos, node.end));
  const decorated = classes
    .filter(mayBeDecorated)
    .flatMap((node) => [
      node,
      ...node.members.flatMap((member) => [member, ...(ts.isFunctionLike(member) ? member.parameters : [])]),
    ]);
  const calleeOf = (decorator: ts.Decorator): ts.Expression => {
    const written = unwrap(ts, decorator.expression);
    return ts.isCallExpression(written) ? unwrap(ts, written.expression) : written;
  };
  const decorators = decorated.flatMap((node) => decoratorsOf(ts, node).map(calleeOf));
  const supertypes = classes.flatMap(({ heritageClauses = [] }) => heritageClauses.flatMap(({ types }) => [...types]));
  askAhead.modulesAt(project.sources.flatMap((file) => specifiersIn(ts, file)));
  askAhead.symbolsAt([...classes.flatMap(({ name }) => name ?? []), ...decorators]);
  askAhead.typesAt([...decorators, ...supertypes]);
}
