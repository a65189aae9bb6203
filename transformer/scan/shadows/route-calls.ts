// The calls by which a program gives handlers to a web framework:
//
//   app.get("/users", handler)              a package's method, with a path first
//   app.on("GET", "/users", handler)       or after the HTTP method
//   app.route({ url: "/users", handler })   or in its options
//   app.route("/users").get(handler)        a chain that starts so
//   router.use(handler)                     a router's own methods, whatever the path
//   route(handler)                          Heddle's
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import type { CheckerSymbol, CheckerType } from "../../compiler/checker.js";
import { accessedName, isAccess, isFunctionValue, itemsOf, lastName, unwrap, walk } from "../../compiler/syntax.js";
import { searchFor } from "../../compiler/word-search.js";
import type { CheckedProgram } from "../program/checked-program.js";
import { HTTP_METHODS, isRouter } from "../program/wrapped-function.js";
import type { Evaluator } from "../values/evaluator.js";
import { type Cell, FOREIGN } from "../values/values.js";

export interface RouteCall {
  readonly node: ts.CallExpression;
  /** What holds its handlers. */
  readonly given: readonly ts.Expression[];
  /** The method's own name, which a bound one may not be called by. */
  readonly name: string;
  /** The package that declares the method, if its type is known. */
  readonly packageName: string | undefined;
}

interface Method {
  readonly name: string | undefined;
  readonly symbol: CheckerSymbol | undefined;
  readonly receiver: CheckerType | undefined;
}

const ROUTING = [...HTTP_METHODS, "use", "route", "param"];
const PATH = /^[/*]/;

/** A path in quotes; a method that routes; a computed one; or a name and then a function literal as arguments. */
const MAY_ROUTE = searchFor([
  /["'`][/*]/,
  new RegExp(String.raw`\b(?:${ROUTING.join("|")})\s*[(<?!/]`),
  /\]\s*\(/,
  /\.route\b/,
  /\(\s*[\w$.]+\s*,\s*(?:async\b|function\b|\(|[\w$]+\s*=>)/,
]);

export function findRouteCalls(checked: CheckedProgram, evaluator: Evaluator, roots: readonly ts.Node[]): RouteCall[] {
  const { ts, checker, reliance } = checked;
  const candidates: ts.CallExpression[] = [];
  for (const root of roots) {
    const mentions = MAY_ROUTE(root.getSourceFile());
    walk(ts, root, (node) => {
      if (!mentions(node) || !checked.isRunningCode(node)) return false;
      if (ts.isCallExpression(node) && mayRoute(checked, node)) candidates.push(node);
      return true;
    });
  }
  checker.askAhead?.symbolsAt(candidates.map(({ expression }) => unwrap(ts, expression)));
  const routes = new RouteCalls(checked, evaluator);
  const found = candidates.flatMap((node) => routes.at(node) ?? []);
  for (const { node } of found) reliance.found.push(node);
  return found;
}

/** The `routes` of `routes.forEach(app.route, app)`, by syntax alone. */
function listVisitedBy(
  ts: Compiler,
  { expression, arguments: [visitor] }: ts.CallExpression,
): ts.Expression | undefined {
  const callee = unwrap(ts, expression);
  const isVisit = ts.isPropertyAccessExpression(callee) && ["forEach", "map"].includes(callee.name.text);
  return isVisit && visitor && !isFunctionValue(ts, unwrap(ts, visitor)) ? callee.expression : undefined;
}

/** By syntax alone. */
function mayRoute(checked: CheckedProgram, call: ts.CallExpression): boolean {
  const { ts } = checked;
  const args = itemsOf(call.arguments).map((each) => unwrap(ts, each));
  if (args.every((each) => ts.isLiteralExpression(each) || ts.isTemplateExpression(each))) return false;
  const callee = unwrap(ts, call.expression);
  if (listVisitedBy(ts, call)) return /\.route\b/.test(args[0]?.getText() ?? "");
  if (ROUTING.includes(lastName(ts, callee) ?? "") || ts.isElementAccessExpression(callee)) return true;
  const isNamedPath = isAccess(ts, callee) && args.slice(1).some((each) => isFunctionValue(ts, each));
  return isNamedPath || chainOf(ts, call).some((link) => pathsOf(ts, link).some((each) => startsAsPath(ts, each)));
}

/** The call, then those that it is made on. */
function chainOf(ts: Compiler, call: ts.CallExpression): ts.CallExpression[] {
  const chain = [call];
  for (const link of chain) {
    const callee = unwrap(ts, link.expression);
    const before = isAccess(ts, callee) && unwrap(ts, callee.expression);
    if (before && ts.isCallExpression(before)) chain.push(before);
    // A link with a path of its own is enough, and keeps a long chain of them cheap.
    if (pathsOf(ts, link).some((each) => startsAsPath(ts, each))) return chain.slice(0, chain.indexOf(link) + 1);
  }
  return chain;
}

/** What may be a call's path: its first argument after any HTTP method, the items of that, or the `url` and `path` of either. */
function pathsOf(ts: Compiler, call: ts.CallExpression): ts.Expression[] {
  const listed = (index: number): readonly ts.Expression[] => {
    const argument = call.arguments[index] && unwrap(ts, call.arguments[index]);
    return !argument ? [] : ts.isArrayLiteralExpression(argument) ? itemsOf(argument.elements) : [argument];
  };
  const isVerb = (node: ts.Node): boolean =>
    ts.isStringLiteralLike(node) && HTTP_METHODS.includes(node.text.toLowerCase());
  const all = listed(listed(0).some(isVerb) ? 1 : 0);
  return all.flatMap((node) => {
    if (!ts.isObjectLiteralExpression(node)) return [node];
    const members = itemsOf(node.properties).filter(
      ({ name }) => name && ["url", "path"].includes((name as ts.Identifier).text),
    );
    return members.flatMap((each) => (ts.isPropertyAssignment(each) ? [each.initializer] : []));
  });
}

/** Whatever follows it. */
function startsAsPath(ts: Compiler, written: ts.Expression): boolean {
  let node = unwrap(ts, written);
  while (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken)
    node = unwrap(ts, node.left);
  return PATH.test(ts.isTemplateExpression(node) ? node.head.text : ts.isStringLiteralLike(node) ? node.text : "");
}

export function hasPath(ts: Compiler, evaluator: Evaluator, call: ts.CallExpression): boolean {
  return pathsOf(ts, call).some((node) => {
    if (startsAsPath(ts, node)) return true;
    const values = isFunctionValue(ts, node) || ts.isSpreadElement(node) ? [] : evaluator.glance(node).items;
    return values.some((each) => each.kind === "primitive" && typeof each.value === "string" && PATH.test(each.value));
  });
}

function hasWrittenPath(ts: Compiler, call: ts.CallExpression): boolean {
  return pathsOf(ts, call).some((each) => startsAsPath(ts, each));
}

class RouteCalls {
  constructor(
    private readonly checked: CheckedProgram,
    private readonly evaluator: Evaluator,
  ) {}

  at(node: ts.CallExpression): RouteCall | undefined {
    const { checked } = this;
    const { ts } = checked;
    const callee = unwrap(ts, node.expression);
    const list = listVisitedBy(ts, node);
    if (list) {
      const method = this.#methodBehind(node.arguments[0] as ts.Expression);
      const routes = method?.symbol && method.receiver && isRouter(method.receiver) && method.name === "route";
      return routes ? { node, given: [list], name: "route", packageName: checked.packageOf(method.symbol) } : undefined;
    }
    const symbol = isAccess(ts, callee) || ts.isIdentifier(callee) ? checked.symbolAt(callee) : undefined;
    const home = symbol && (this.#isOfPackage(symbol, callee, node) ? "package" : checked.homeOf(symbol));
    const isForwarded = isAccess(ts, callee) && accessedName(ts, callee) === "call";
    if (home && home !== "package" && !isForwarded && !(home === "program" && ts.isIdentifier(callee)))
      return undefined;
    if (home === "package" && !isAccess(ts, callee))
      return symbol?.name === "route" && checked.packageOf(symbol) === "heddle"
        ? { node, given: itemsOf(node.arguments), name: "route", packageName: "heddle" }
        : undefined;
    const method = this.#methodBehind(isForwarded ? callee.expression : callee);
    const isOwn =
      method?.symbol && method.symbol !== (home === "package" && symbol) && checked.homeOf(method.symbol) !== "package";
    if (!method || isOwn || !this.#routes(node, method)) return undefined;
    const declared = method.symbol ?? method.receiver?.getProperty("get");
    return {
      node,
      given: itemsOf(node.arguments),
      name: method.name ?? lastName(ts, callee) ?? "call",
      packageName: declared && checked.homeOf(declared) === "package" ? checked.packageOf(declared) : undefined,
    };
  }

  /** A package's router may be known by an interface of the program's. */
  #isOfPackage({ declarations = [] }: CheckerSymbol, callee: ts.Expression, call: ts.CallExpression): boolean {
    const { ts, project } = this.checked;
    const isDeclared = (node: ts.Node): boolean =>
      (ts.isInterfaceDeclaration(node.parent) || ts.isTypeLiteralNode(node.parent)) &&
      project.isOwn(node.getSourceFile());
    if (!isAccess(ts, callee) || !declarations.some(isDeclared) || !hasWrittenPath(ts, call)) return false;
    return this.evaluator.glance(callee.expression).items.includes(FOREIGN);
  }

  /** Through other names for it, and `bind`. */
  #methodBehind(callee: ts.Expression): Method | undefined {
    const { checked, evaluator } = this;
    const { ts, checker } = checked;
    const seen = new Set<Cell>();
    let node: ts.Node = unwrap(ts, callee);
    if (ts.isIdentifier(node) && !((checked.symbolAt(node)?.flags ?? 0) & ts.SymbolFlags.Variable)) return undefined;
    for (let cell = isAccess(ts, node) ? undefined : evaluator.glance(callee); cell && !seen.has(cell);) {
      seen.add(cell);
      node = cell.node;
      const bound: ts.Expression | undefined = ts.isCallExpression(node) ? unwrap(ts, node.expression) : undefined;
      if (bound && isAccess(ts, bound) && accessedName(ts, bound) === "bind")
        cell = evaluator.glance(bound.expression, cell.scope);
      else cell = isAccess(ts, node) ? undefined : cell.sources[0];
    }
    if (!isAccess(ts, node) && !ts.isBindingElement(node)) return undefined;
    const name = isAccess(ts, node) ? accessedName(ts, node) : lastName(ts, node.propertyName ?? node.name);
    const direct = ts.isPropertyAccessExpression(node) ? checked.symbolAt(node) : undefined;
    // A cast to `any` hides nothing.
    const holder = isAccess(ts, node) ? unwrap(ts, node.expression) : node.parent;
    let type: CheckerType | undefined;
    const receiver = (): CheckerType | undefined => {
      type ??= checker.getTypeAtLocation(holder).getNonNullableType();
      return type.flags & ts.TypeFlags.Any ? undefined : type;
    };
    return {
      name,
      symbol: direct ?? receiver()?.getProperty(name ?? "get"),
      get receiver(): CheckerType | undefined {
        return receiver();
      },
    };
  }

  #routes(call: ts.CallExpression, method: Method): boolean {
    const { ts } = this.checked;
    const { name, symbol } = method;
    if (!symbol && method.receiver) return false;
    if (hasWrittenPath(ts, call)) return true;
    const { receiver } = method;
    if (receiver && isRouter(receiver) && (name === undefined || ROUTING.includes(name))) return true;
    // Koa's application has only middleware.
    if (name === "use" && receiver?.getProperty("listen")) return true;
    // What follows a client's `get("/users")` waits for its answer.
    const isRequest = !!(receiver?.getProperty("then") ?? receiver?.getProperty("subscribe"));
    const links = isRequest || (!receiver && !ROUTING.includes(name ?? "")) ? [call] : chainOf(ts, call);
    return links.some((link) => hasPath(ts, this.evaluator, link));
  }
}
