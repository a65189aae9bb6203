// Finds the object literals that a tool's configuration is made of.
import type ts from "typescript";
import { choicesOf, dottedName, hasBody, itemsOf, returnedBy } from "../../../compiler/syntax.js";
import { resolveIn } from "../../../compiler/paths.js";
import type { CodeFile } from "../files/code-file.js";
import type { Package } from "../package.js";

/** These give their argument, or a merger of their arguments that keeps the plugins of the last. */
const PASSES_ON = /(^|\.)(define\w*(Config|Project)|mergeConfig|merge|resolve)$/;

export function findConfigFile(
  pkg: Package,
  folder: string,
  stems: readonly string[],
  endings = ["js", "mjs", "ts", "cjs", "mts", "cts"],
): string | undefined {
  const names = stems.flatMap((stem) => endings.map((ending) => resolveIn(folder, `${stem}.${ending}`)));
  return names.find((file) => pkg.edits.exists(file));
}

/** Undefined if some value that `node` may have is not written out in this file. */
export function objectsOf(
  code: CodeFile,
  node: ts.Node | undefined,
  trail: readonly ts.Node[] = [],
): ts.ObjectLiteralExpression[] | undefined {
  const { ts } = code;
  if (!node || trail.includes(node)) return undefined;
  const all = (nodes: readonly (ts.Node | undefined)[]): ts.ObjectLiteralExpression[] | undefined => {
    const found = nodes.map((each) => objectsOf(code, each, [...trail, node]));
    return found.length && found.every((each) => each !== undefined) ? [...new Set(found.flat())] : undefined;
  };
  if (ts.isObjectLiteralExpression(node)) return [node];
  if (hasBody(ts, node)) return all(returnedBy(ts, node.body));
  if (ts.isArrayLiteralExpression(node)) return all(itemsOf(node.elements));
  if (ts.isIdentifier(node)) return all([valueOfName(code, node.text)]);
  if (ts.isCallExpression(node))
    return PASSES_ON.test(dottedName(ts, node.expression) ?? "") ? all(itemsOf(node.arguments).slice(-1)) : undefined;
  const choices = ts.isExpression(node) ? choicesOf(ts, node) : [];
  return choices[0] === node ? undefined : all(choices);
}

/** Only of a name that is declared once, and whose plugins nothing sets afterwards. */
function valueOfName(code: CodeFile, name: string): ts.Node | undefined {
  const { ts } = code;
  const declared = code
    .all((node) => ts.isVariableDeclaration(node) || ts.isFunctionDeclaration(node) || ts.isParameter(node))
    .filter((each) => each.name?.getText() === name);
  const isReassigned = code
    .all((node) => ts.isBinaryExpression(node))
    .some(
      ({ left, operatorToken }) =>
        operatorToken.kind === ts.SyntaxKind.EqualsToken && [name, `${name}.plugins`].includes(left.getText()),
    );
  const [only] = declared;
  if (!only || declared.length > 1 || isReassigned || ts.isParameter(only)) return undefined;
  return ts.isVariableDeclaration(only) ? only.initializer : only;
}

export function propertyOf(object: ts.ObjectLiteralExpression, key: string): ts.ObjectLiteralElementLike | undefined {
  return itemsOf(object.properties).findLast(({ name }) => name?.getText().replace(/["']/g, "") === key);
}

/** The value of `key: value`. */
export function valueAt({ ts }: CodeFile, object: ts.Node | undefined, key: string): ts.Expression | undefined {
  const found = object && ts.isObjectLiteralExpression(object) ? propertyOf(object, key) : undefined;
  return found && ts.isPropertyAssignment(found) ? found.initializer : undefined;
}
