// ts-jest and ts-node compile with a program that may lack the aspects, or with none. A plan names nodes by their
// place in the text, so the plan of a full program of our own fits their syntax tree of the same text.
import type ts from "typescript";
import { effectiveModule } from "../compiler/options.js";
import type { ClassicCompiler } from "../compiler/toolchain.js";
import type { EmitSettings } from "../emit/file/file-context.js";
import { cached } from "../model/collections.js";
import { type SessionSettings, Session } from "./session.js";
import { asModuleKind } from "./project/emit-options.js";

/** Besides the module kind, the options that a plan depends on and that such a host may set for itself. */
const SHARED_OPTIONS = ["target", "experimentalDecorators", "emitDecoratorMetadata", "useDefineForClassFields"];

export class ForeignProgramPlans {
  emitSettings: EmitSettings = {};
  readonly #sessions = new Map<string, Session>();

  constructor(
    private readonly ts: ClassicCompiler,
    private readonly settings: Omit<SessionSettings, "adapt" | "adaptation" | "ts">,
  ) {}

  /** The plans for a host that emits with these options. */
  session(hostOptions: ts.CompilerOptions): Session {
    const { ts } = this;
    const module = effectiveModule(ts, hostOptions);
    const shared = Object.fromEntries(
      SHARED_OPTIONS.filter((name) => hostOptions[name] !== undefined).map((name) => [name, hostOptions[name]]),
    ) as ts.CompilerOptions;
    const adaptation = JSON.stringify([module, shared]);
    return cached(
      this.#sessions,
      adaptation,
      () =>
        new Session({
          ...this.settings,
          ts,
          adaptation,
          adapt: (_, options) => ({ ...asModuleKind(ts, options, module), ...shared }),
        }),
    );
  }

  /** Must be the first transformer to run. Throws what would fail a build. */
  readonly transformer: ts.TransformerFactory<ts.SourceFile> = (context) => (source) => {
    const session = this.session(context.getCompilerOptions());
    if (!session.find(source.fileName, source.text)?.stamp) return source;
    const found = session.plan(source.fileName, source.text);
    if (!found?.stamp) return source;
    const woven = found.live.weave.transformer(context, this.emitSettings)(source);
    found.live.throwIfFailed();
    return woven;
  };
}
