// Where a value was written, through the names, members, lists and factories that lead to it. Types cannot tell: to the
// checker, two object literals of one shape are the same.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import type { CheckerSymbol } from "../../compiler/checker.js";
import { lookUp } from "../../compiler/scopes.js";
import {
  accessedName,
  dottedName,
  hasBody,
  isAccess,
  isConst,
  isPlainAssignment,
  isStatic,
  isStoringAssignment,
  outermost,
  returnedBy,
  unwrap,
  walk,
} from "../../compiler/syntax.js";
import { type ListPart, partsOfList, writtenParts } from "./list-parts.js";
import { possibleValues } from "./possible-values.js";
import { ANY_ITEM, ANY_MEMBER, type Store } from "./stores.js";
import type { Tables } from "./tables.js";

export interface FoundStores {
  readonly certain: readonly Store[];
  /** Into a parameter, say, that has the container's type. */
  readonly possible: readonly Store[];
}

export interface StoreFinder {
  /** `container` is an origin, and `sought` is as for `mayFill`. */
  into(container: ts.Node, sought: string): FoundStores;
  intoField(field: ts.PropertyDeclaration): readonly Store[];
}

export class Origins {
  /** The members that were read from an instance, where a subtype may have another. */
  readonly methods: ts.AccessExpression[] = [];
  readonly #following = new Set<ts.Node>();
  #steps = 0;

  /** Without `stores`, objects and lists hold only what they were made with. */
  constructor(
    private readonly tables: Tables,
    private readonly stores?: StoreFinder,
  ) {}

  /** Literals, functions, modules and calls; and a name, where the trail ends at one. What a library declares gives nothing. */
  of(written: ts.Expression): ts.Node[] {
    const { ts } = this.tables;
    return possibleValues(this.tables, written).flatMap(({ node }) => {
      if (!this.#isName(node) && !loadsModule(ts, node)) return [node];
      if (this.#steps++ > MOST_STEPS) return [node];
      return this.#follow(node, () =>
        isAccess(ts, node) ? this.#access(node) : this.#declared(this.#symbolOf(node), node),
      );
    });
  }

  /** The same, with each call of one of the program's factories replaced by what that returns. */
  opened(written: ts.Expression): ts.Node[] {
    return this.of(written).flatMap((origin) => this.productsOf(origin) ?? origin);
  }

  /** What an origin holds as a list. Undefined if it is none. */
  itemsOf(origin: ts.Node): ts.Node[] | undefined {
    const parts = partsOfList(this.tables, origin);
    const itemsIn = (part: ListPart): ts.Node[] => this.#part(part);
    return parts && this.#follow(origin, () => [...parts.flatMap(itemsIn), ...this.storedIn(origin, ANY_ITEM)]);
  }

  /** What an origin exports, by name. Undefined if it is no module. */
  exportsOf(origin: ts.Node, only?: string): [name: string, origins: ts.Node[]][] | undefined {
    const { tables } = this;
    const { ts, checker } = tables;
    const place = ts.isModuleDeclaration(origin) ? origin.name : ts.isSourceFile(origin) && origin;
    const module = place && checker.getSymbolAtLocation(place);
    if (!module) return undefined;
    const valuesOf = (symbol: CheckerSymbol): ts.Node[] => {
      const declaration = symbol.isOnlyDeclared ? undefined : symbol.valueDeclaration;
      return declaration ? this.#declared(symbol, ts.getNameOfDeclaration(declaration) ?? origin) : [];
    };
    const exported = checker.getExportsOfModule(module).filter(({ name }) => name === (only ?? name));
    return exported.map((each) => [each.name, valuesOf(tables.unalias(each))]);
  }

  /** What is put into an origin later. `sought` is as for `mayFill`. */
  storedIn(container: ts.Node, sought: string): ts.Node[] {
    const { ts } = this.tables;
    const { certain = [], possible = [] } = this.stores?.into(container, sought) ?? {};
    const name = sought === ANY_MEMBER ? undefined : sought;
    const stored = certain.flatMap(({ form, values }) =>
      form === "merge"
        ? values.flatMap((value) => this.#members(this.opened(value), name) ?? [])
        : writtenParts(ts, values).flatMap((part) => this.#part(part)),
    );
    return [...stored, ...possible.map(({ holder }) => unwrap(ts, holder))];
  }

  /** The objects and lists that a call of the program's own function returns. Undefined for any other node. */
  productsOf(origin: ts.Node): ts.Node[] | undefined {
    const { ts } = this.tables;
    if (!ts.isCallExpression(origin) || this.#following.has(origin)) return undefined;
    this.#following.add(origin);
    const factories = this.of(origin.expression).filter((each) => hasBody(ts, each));
    this.tables.reliance.read.push(...factories);
    const returned = factories.flatMap(({ body }) => returnedBy(ts, body)).flatMap((each) => this.opened(each));
    this.#following.delete(origin);
    return factories.length ? returned.filter((each) => !ts.isFunctionLike(each)) : undefined;
  }

  /** A value may be made from itself, as in `list = [...list, item]`. */
  #follow(node: ts.Node, find: () => ts.Node[]): ts.Node[] {
    if (this.#following.has(node)) return [];
    this.#following.add(node);
    const found = find();
    this.#following.delete(node);
    return found;
  }

  #part({ node, takes }: ListPart): ts.Node[] {
    if (takes === "itself") return this.of(node);
    if (takes === "members") return this.#allMembers(node) ?? this.of(node).filter((each) => this.#isName(each));
    const items = this.#items(node);
    return takes === "items" ? items : items.flatMap((item) => this.itemsOf(item) ?? item);
  }

  /** The trail ends at the name of a collection such as a `Set`. */
  #items(list: ts.Expression): ts.Node[] {
    const { ts } = this.tables;
    return this.opened(list).flatMap(
      (origin) => this.itemsOf(origin) ?? (ts.isNewExpression(origin) ? unwrap(ts, list) : origin),
    );
  }

  #isName(node: ts.Node): boolean {
    return this.tables.ts.isIdentifier(node) || isAccess(this.tables.ts, node);
  }

  /** Of an object, a list or a module. */
  #allMembers(holder: ts.Expression): ts.Node[] | undefined {
    return this.#members(this.opened(holder), undefined);
  }

  #access(node: ts.AccessExpression): ts.Node[] {
    const { ts } = this.tables;
    const symbol = this.#symbolOf(node);
    const declarations = symbol?.declarations ?? [];
    const parents = declarations.map((each) => each.parent ?? each);
    const isOfClass = parents.some(ts.isClassLike);
    const isExport = parents.some((each) => !holdsMembers(ts, each));
    const holders = isOfClass || isExport ? [] : this.opened(node.expression);
    const name = accessedName(ts, node);
    const found = name === undefined && !symbol ? this.#allMembers(node.expression) : this.#members(holders, name);
    if (found) return found;
    const isInType = parents.some((each) => holdsMembers(ts, each) && !ts.isObjectLiteralExpression(each));
    if (isInType && !declarations.some((each) => isStatic(ts, each))) this.methods.push(node);
    // The checker keeps one literal for all of its shape in a list, so that one says nothing of the others.
    const isListed = parents
      .filter(ts.isObjectLiteralExpression)
      .some((each) => ts.isArrayLiteralExpression(outermost(ts, each).parent));
    const isForeign = !isOfClass && !isExport && !holders.length;
    return isForeign ? [] : [...this.#declared(symbol, node), ...(isListed ? [node] : [])];
  }

  /** With no name, every member. Undefined unless all the holders are literals or modules, and have it. */
  #members(holders: readonly ts.Node[], name: string | undefined): ts.Node[] | undefined {
    const { ts, members } = this.tables;
    const found = holders.map((holder) => {
      const exported = this.exportsOf(holder, name);
      if (exported) return exported.flatMap(([, origins]) => origins);
      if (!ts.isObjectLiteralExpression(holder)) return name === undefined ? this.itemsOf(holder) : undefined;
      const written = holder.properties.flatMap((member) => {
        if (ts.isSpreadAssignment(member))
          return this.#follow(member, () => this.#members(this.opened(member.expression), name) ?? []);
        return name === undefined || members.nameOf(member) === name ? this.#declaration(member, member) : [];
      });
      return [...written, ...this.#follow(holder, () => this.storedIn(holder, name ?? ANY_MEMBER))];
    });
    return found.every((each) => each !== undefined) && found.some(({ length }) => length) ? found.flat() : undefined;
  }

  #symbolOf(node: ts.Expression): CheckerSymbol | undefined {
    const { tables } = this;
    const { ts, checker } = tables;
    const { parent } = node;
    if (ts.isCallExpression(node)) {
      const module = node.arguments[0] && checker.getSymbolAtLocation(node.arguments[0]);
      const assigned = module?.exports?.get(ts.InternalSymbolName.ExportEquals);
      return assigned ? tables.unalias(assigned) : module;
    }
    if (ts.isShorthandPropertyAssignment(parent) && parent.name === node) {
      const symbol = checker.getShorthandAssignmentValueSymbol(parent);
      return symbol && tables.unalias(symbol);
    }
    if (!ts.isElementAccessExpression(node)) return tables.symbolAt(node);
    const name = accessedName(ts, node);
    return name === undefined ? undefined : checker.getTypeAtLocation(node.expression).getProperty(name);
  }

  /** `reference` stands for what cannot be followed. */
  #declared(symbol: CheckerSymbol | undefined, reference: ts.Node): ts.Node[] {
    const { ts, project } = this.tables;
    if (symbol?.isOnlyDeclared) return [];
    if (!symbol?.declarations?.length) return ts.isIdentifier(reference) ? [] : [reference];
    const isOwn = (file: ts.SourceFile): boolean => !file.isDeclarationFile && project.isOwn(file);
    const own = symbol.declarations.filter((each) => isOwn(each.getSourceFile()));
    if (symbol.flags === ts.SymbolFlags.ValueModule) return own.slice(0, 1);
    // Overloads and namespaces lie beside the function itself.
    const functions = own.filter((each) => hasBody(ts, each));
    return (functions.length ? functions : own).flatMap((each) => this.#declaration(each, reference));
  }

  #declaration(node: ts.Node, reference: ts.Node): ts.Node[] {
    const { ts, members, reliance } = this.tables;
    reliance.found.push(node);
    if (ts.isClassLike(node) || ts.isSourceFile(node) || ts.isModuleDeclaration(node)) return [];
    if (hasBody(ts, node) && !ts.isAccessor(node)) return [node];
    if (ts.isBindingElement(node)) {
      const holders = this.#declaration(node.parent.parent, reference).flatMap((each) => this.productsOf(each) ?? each);
      const name = ts.isObjectBindingPattern(node.parent)
        ? members.nameOf({ name: node.propertyName ?? node.name } as ts.NamedDeclaration)
        : undefined;
      const symbol =
        name === undefined ? undefined : this.tables.checker.getTypeAtLocation(node.parent).getProperty(name);
      return (
        this.#members(holders, name) ?? (symbol ? this.#declared(this.tables.unalias(symbol), reference) : [reference])
      );
    }
    const list = listBehind(ts, node);
    if (list) return this.#items(list);
    const assigned = ts.isPropertyDeclaration(node)
      ? (this.stores?.intoField(node) ?? []).flatMap(({ values }) => values)
      : assignedTo(this.tables, node);
    const values = [valueGivenBy(ts, node) ?? [], assigned].flat();
    return values.length ? values.flatMap((each) => this.of(each)) : [reference];
  }
}

const MOST_STEPS = 5000;

/** `require("…")` or `import("…")`. */
function loadsModule(ts: Compiler, node: ts.Node): boolean {
  const callee = ts.isCallExpression(node) && node.expression;
  return !!callee && (callee.kind === ts.SyntaxKind.ImportKeyword || dottedName(ts, callee) === "require");
}

function holdsMembers(ts: Compiler, node: ts.Node): boolean {
  return (
    ts.isObjectLiteralExpression(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeLiteralNode(node) ||
    ts.isClassLike(node)
  );
}

function valueGivenBy(ts: Compiler, node: ts.Node): ts.Expression | undefined {
  if (ts.isExportAssignment(node)) return node.expression;
  if (ts.isShorthandPropertyAssignment(node)) return node.name;
  const assignment = isAccess(ts, node) ? node.parent : node;
  if (isPlainAssignment(ts, assignment)) return assignment.right;
  const holds = ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node);
  return holds ? node.initializer : undefined;
}

/** The `list` of `for (const each of list)` and of `list.forEach((each) => …)`. */
function listBehind(ts: Compiler, declaration: ts.Node): ts.Expression | undefined {
  const { parent } = declaration;
  if (ts.isVariableDeclaration(declaration))
    return ts.isForOfStatement(parent.parent) ? parent.parent.expression : undefined;
  const call =
    ts.isParameter(declaration) && declaration.parent.parameters[0] === declaration && outermost(ts, parent).parent;
  const callee = call && ts.isCallExpression(call) && unwrap(ts, call.expression);
  return callee && isAccess(ts, callee) && ["forEach", "map", "flatMap"].includes(accessedName(ts, callee) ?? "")
    ? callee.expression
    : undefined;
}

/** The values that are assigned to a variable later. */
function assignedTo({ ts, reliance }: Tables, declaration: ts.Node): ts.Expression[] {
  if (!ts.isVariableDeclaration(declaration) || !ts.isIdentifier(declaration.name)) return [];
  const { name } = declaration;
  if (isConst(ts, declaration)) return [];
  const isIt = (written: ts.Expression): boolean => {
    const node = unwrap(ts, written);
    return ts.isIdentifier(node) && node.text === name.text && lookUp(ts, node)?.declaration === declaration;
  };
  const values: ts.Expression[] = [];
  const scope = lookUp(ts, name)?.scope ?? declaration;
  reliance.read.push(scope);
  walk(ts, scope, (node) => {
    if (isStoringAssignment(ts, node) && isIt(node.left)) values.push(node.right);
    return true;
  });
  return values;
}
