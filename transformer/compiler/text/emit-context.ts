// What TypeScript 6 gives a transformer, for one file that is woven as text: a factory, and a visitor that keeps track of scopes.
import type ts from "typescript";
import type { Compiler, EmitContext, Factory } from "../api.js";
import { splitDirectives } from "../syntax.js";
import type { SharedFactory } from "./factory.js";
import { withWritableTag } from "./jsx-tags.js";
import { asNode, type Child, childrenOf, copyOf, isList, slotsOf } from "./made-node.js";

export class TextContext implements EmitContext {
  readonly factory: Factory;
  readonly isOnlyTransformer = true;
  /** For each function being visited, the variables to declare at its top. */
  readonly #scopes: ts.Identifier[][] = [];
  #temporaries = 0;

  constructor(
    private readonly ts: Compiler,
    factory: SharedFactory,
    private readonly options: ts.CompilerOptions,
    source: ts.SourceFile,
  ) {
    const free = (stem: string, first: number): string => {
      let count = first;
      while (source.text.includes(stem + count)) count++;
      return stem + count;
    };
    // Inherited, since copying its hundred functions for each file takes time.
    this.factory = Object.assign<SharedFactory, Omit<Factory, keyof SharedFactory>>(Object.create(factory), {
      getGeneratedNameForNode: () => factory.createIdentifier(free("default_", 1)),
      createTempVariable: (record) => {
        const name = factory.createIdentifier(free("_$", this.#temporaries + 1));
        this.#temporaries = Number(name.text.slice(2));
        record?.(name);
        return name;
      },
    });
  }

  getCompilerOptions(): ts.CompilerOptions {
    return this.options;
  }

  hoistVariableDeclaration(name: ts.Identifier): void {
    this.#scopes.at(-1)?.push(name);
  }

  visitEachChild<T extends ts.Node>(node: T, visitor: ts.Visitor): T {
    const { ts } = this;
    const children = childrenOf(node);
    const hasBody = ts.isFunctionLike(node) || ts.isClassStaticBlockDeclaration(node);
    const scope = hasBody ? slotsOf(node).body : ts.isSourceFile(node) ? node.statements : undefined;
    let visited: (Child | undefined)[] | undefined;
    for (let index = 0; index < children.length; index++) {
      const child = children[index] as Child;
      const result = child === scope ? this.#visitScope(child, visitor) : this.#visit(child, visitor);
      if (result !== child) (visited ??= [...children])[index] = result;
    }
    if (!visited) return node;
    const copy = copyOf(node);
    const slots = slotsOf(copy);
    const present = copy.slotNames.filter((name) => slots[name]);
    for (const [index, name] of present.entries()) slots[name] = visited[index];
    return withWritableTag(ts, this, asNode(copy), ts.getOriginalNode(node)) as T;
  }

  #visit(child: Child, visitor: ts.Visitor): Child | undefined {
    if (!isList(child)) {
      const result = visitor(child);
      if (!result || !isList(result)) return result;
      return result.length === 1 ? result[0] : this.factory.createBlock(result as readonly ts.Statement[]);
    }
    const items: ts.Node[] = [];
    let isSame = true;
    for (const item of child) {
      const result = visitor(item);
      isSame &&= result === item;
      if (result && isList(result)) items.push(...result);
      else if (result) items.push(result);
    }
    return isSame ? child : withRangeOf(child, items);
  }

  #visitScope(body: Child, visitor: ts.Visitor): Child | undefined {
    const { ts, factory: f } = this;
    this.#scopes.push([]);
    const visited = this.#visit(body, visitor);
    const names = this.#scopes.pop() ?? [];
    if (!visited || !names.length) return visited;
    const variables = names.map((name) => f.createVariableDeclaration(name));
    const declaration = f.createVariableStatement(undefined, f.createVariableDeclarationList(variables, 0));
    const declaring = (statements: readonly ts.Node[]): ts.Statement[] => {
      const [directives, rest] = splitDirectives(ts, statements as readonly ts.Statement[]);
      return withRangeOf(statements, [...directives, declaration, ...rest]);
    };
    if (isList(visited)) return declaring(visited);
    if (ts.isBlock(visited)) return f.updateBlock(visited, declaring(visited.statements));
    const returned = ts.setTextRange(f.createReturnStatement(visited as ts.Expression), body as ts.Node);
    return f.createBlock([declaration, returned]);
  }
}

function withRangeOf<T>(list: object, items: T[]): T[] {
  const { pos = -1, end = -1 } = list as Partial<ts.TextRange>;
  return Object.assign(items, { pos, end });
}
