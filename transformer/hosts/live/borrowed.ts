// ts-jest and ts-node compile with a program that may lack the aspects, or with none. A plan names nodes by their
// place in the text, so the plan of a full program of our own fits their syntax tree of the same text.
import type ts from "typescript";
import { type Compiler, effectiveModule } from "../../compiler/compiler.js";
import { cached } from "../../model/collections.js";
import { asModuleKind } from "./emit-options.js";
import { Workspace, type WorkspaceSettings } from "./workspace.js";

/** Besides the module kind, the options that a plan depends on and that such a host may set for itself. */
const SHARED_OPTIONS = ["target", "experimentalDecorators", "emitDecoratorMetadata", "useDefineForClassFields"];

export class BorrowedPlans {
  readonly #workspaces = new Map<string, Workspace>();

  constructor(
    private readonly ts: Compiler,
    private readonly settings: Omit<WorkspaceSettings, "adapt" | "ts">,
  ) {}

  /** The plans for a host that emits with these options. */
  workspace(hostOptions: ts.CompilerOptions): Workspace {
    const { ts } = this;
    const module = effectiveModule(ts, hostOptions);
    const shared = Object.fromEntries(
      SHARED_OPTIONS.filter((name) => hostOptions[name] !== undefined).map((name) => [name, hostOptions[name]]),
    ) as ts.CompilerOptions;
    return cached(
      this.#workspaces,
      JSON.stringify([module, shared]),
      () =>
        new Workspace({
          ...this.settings,
          ts,
          adapt: (_, options) => ({ ...asModuleKind(ts, options, module), ...shared }),
        }),
    );
  }

  /** Must be the first transformer to run. Throws what would fail a build. */
  readonly transformer: ts.TransformerFactory<ts.SourceFile> = (context) => (source) => {
    const found = this.workspace(context.getCompilerOptions()).findText(source.fileName, source.text);
    if (!found?.stamp) return source;
    const woven = found.weave.weaver.transformer(context)(source);
    found.weave.throwIfFailed();
    return woven;
  };
}
