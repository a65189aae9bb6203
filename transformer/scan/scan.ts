import type ts from "typescript";
import type { Compiler } from "../compiler/compiler.js";
import type { Problems } from "../diagnostics/problems.js";
import { Annotations } from "./annotations.js";
import { Constants } from "./constants.js";
import { Declarations } from "./declarations.js";
import type { AspectPath } from "./manifest/aspect-path.js";
import { Imported } from "./manifest/imported.js";
import { Members } from "./members.js";
import { Project } from "./project.js";
import { Types } from "./types.js";

/** One program being read, with the tables that give each declaration, member and type a single model object. */
export class Scan {
  readonly options: ts.CompilerOptions;
  readonly project: Project;
  readonly types: Types;
  readonly imported: Imported;
  readonly declarations: Declarations = new Declarations(this);
  readonly members: Members = new Members(this);
  readonly annotations: Annotations = new Annotations(this);
  readonly constants: Constants = new Constants(this);

  constructor(
    readonly ts: Compiler,
    readonly program: ts.Program,
    readonly checker: ts.TypeChecker,
    readonly problems: Problems,
    aspectPath: AspectPath,
  ) {
    this.options = program.getCompilerOptions();
    this.project = new Project(ts, program);
    this.types = new Types(this);
    this.imported = new Imported(this, aspectPath);
  }

  /** What a name refers to, through imports and re-exports. */
  symbolAt(node: ts.Node): ts.Symbol | undefined {
    const symbol = this.checker.getSymbolAtLocation(node);
    return symbol && this.unalias(symbol);
  }

  unalias(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & this.ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  isConst(node: ts.Node): node is ts.VariableDeclaration {
    const { ts } = this;
    return ts.isVariableDeclaration(node) && (node.parent.flags & ts.NodeFlags.BlockScoped) === ts.NodeFlags.Const;
  }

  isAmbient(node: ts.Node): boolean {
    const { ts } = this;
    const isDeclared = (each: ts.Node): boolean =>
      ts.canHaveModifiers(each) && !!each.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.DeclareKeyword);
    return node.getSourceFile().isDeclarationFile || !!ts.findAncestor(node, isDeclared);
  }
}
