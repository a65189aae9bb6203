// For Rspack too.
import { normalize } from "node:path";
import type { UnpluginOptions } from "unplugin";
import { hash } from "../../../session/disk/hash.js";
import { isSource, isTypeScriptSource } from "../../../weaver/host-paths.js";
import { fileOf, type PluginState } from "../plugin-state.js";

interface Hook<Arguments extends unknown[]> {
  tap(name: string, listener: (...args: Arguments) => unknown): void;
}

interface Compilation {
  readonly fileDependencies: { add(path: string): unknown };
  readonly contextDependencies: { add(path: string): unknown };
  readonly warnings: Error[];
}

interface Loader {
  readonly loader: string;
  readonly options?: { readonly plugin?: { readonly name?: string }; readonly getCustomTransformers?: unknown };
}

interface Module {
  readonly resource: string;
  /** webpack keeps it with the module, on disk too. */
  readonly buildInfo: { heddle?: string };
}

interface LoaderContext {
  readonly loaders: readonly Pick<Loader, "options">[];
  cacheable(flag: boolean): void;
}

/** Rspack has neither. */
interface ModuleHooks {
  readonly beforeLoaders?: Hook<[Loader[], Module, LoaderContext]>;
  readonly needBuild?: Hook<[Module]>;
}

interface WebpackCompiler {
  readonly webpack: {
    readonly NormalModule: { getCompilationHooks(compilation: Compilation): ModuleHooks };
    readonly WebpackError: new (message: string) => Error;
  };
  readonly context: string;
  readonly outputPath: string;
  readonly watchMode: boolean;
  readonly options: {
    readonly module: { readonly rules: unknown[] };
    readonly resolve: { readonly extensions?: unknown; readonly extensionAlias?: unknown };
  };
  readonly hooks: Readonly<Record<"thisCompilation" | "compilation" | "afterCompile", Hook<[Compilation]>>> & {
    readonly watchClose: Hook<[]>;
  };
}

const isOurs = ({ options }: Loader): boolean => options?.plugin?.name === "heddle";

/** The source comes first, since JavaScript beside it is only an earlier build. */
const EXTENSION_ALIASES = { ".js": [".ts", ".tsx", ".js"], ".mjs": [".mts", ".mjs"], ".cjs": [".cts", ".cjs"] };

/**
 * Loaders run from last to first. Given our JavaScript, ts-loader would report it as ill-typed; so it goes first, to
 * check the source, and our output replaces its own. Not if that would lose the work of the user's transformers.
 */
function runAfterTsLoader(loaders: Loader[]): void {
  const index = loaders.findIndex(isOurs);
  const [theirs, ours] = [loaders[index - 1], loaders[index]];
  if (theirs && ours && /[\\/]ts-loader[\\/]/.test(theirs.loader) && !theirs.options?.getCustomTransformers)
    loaders.splice(index - 1, 2, ours, theirs);
}

/** Changes whenever what the loader gives for the module does. */
function fingerprintOf(state: PluginState, { resource }: Module): string {
  try {
    const { code = "", map = "" } = state.compiled(resource) ?? {};
    return hash([code, map]);
  } catch (error) {
    return hash([(error as Error).message]);
  }
}

export function webpackHooks(state: PluginState): Partial<UnpluginOptions> {
  // Any file in the program, even one not yet written, can change a module's output, and no list of dependencies can
  // say that. So a module is cached only where Heddle is asked before each use of it.
  const guarded = new WeakSet<LoaderContext>();
  const guardCache = ({ beforeLoaders, needBuild }: ModuleHooks): void => {
    beforeLoaders?.tap("heddle", (loaders, module, loaderContext) => {
      runAfterTsLoader(loaders);
      if (!needBuild || !loaders.some(isOurs)) return;
      module.buildInfo.heddle = fingerprintOf(state, module);
      guarded.add(loaderContext);
    });
    needBuild?.tap("heddle", (module) => {
      const { heddle } = module.buildInfo;
      return (heddle !== undefined && heddle !== fingerprintOf(state, module)) || undefined;
    });
  };
  const setUp = (compiler: WebpackCompiler): void => {
    const { webpack, context, hooks } = compiler;
    const { module, resolve } = compiler.options;
    state.bundler.folder = context;
    // Only for the project's own imports: a package may ship TypeScript beside its JavaScript.
    module.rules.push({
      test: isSource,
      resolve: {
        ...(!resolve.extensions && { extensions: [".ts", ".tsx", "..."] }),
        ...(!resolve.extensionAlias && { extensionAlias: EXTENSION_ALIASES }),
      },
    });
    hooks.thisCompilation.tap("heddle", () => state.session.refresh());
    hooks.compilation.tap("heddle", (compilation) => guardCache(webpack.NormalModule.getCompilationHooks(compilation)));
    hooks.afterCompile.tap("heddle", ({ fileDependencies, contextDependencies, warnings }) => {
      // On a module, a warning would be cached with it.
      for (const note of state.takeNotes()) warnings.push(new webpack.WebpackError(note));
      state.noteOutput(compiler.outputPath);
      const { inputs, inputFolders } = state.watched;
      for (const file of inputs) fileDependencies.add(normalize(file));
      for (const folder of inputFolders) contextDependencies.add(normalize(folder));
      if (compiler.watchMode) fileDependencies.add(state.signal.open());
    });
    hooks.watchClose.tap("heddle", state.signal.close);
  };
  return {
    webpack: setUp,
    rspack: setUp,
    loadInclude(id) {
      const file = fileOf(id);
      return (
        isTypeScriptSource(file) || (isSource(file) && state.session.ask("allowJs", (live) => live.allowsJavaScript))
      );
    },
    // Not `transform`: there unplugin drops the source map of the first loader.
    load(id) {
      const { loaderContext } = this.getNativeBuildContext?.() as { loaderContext?: LoaderContext };
      if (loaderContext && !guarded.has(loaderContext)) loaderContext.cacheable(false);
      state.notePlugins(loaderContext?.loaders.map(({ options }) => options?.plugin?.name) ?? []);
      try {
        const output = state.compiled(id);
        return output && { code: output.code, map: JSON.parse(output.map) as string };
      } catch (error) {
        // A throw from here would end the process. In development webpack writes its bundle despite errors.
        const { message } = error as Error;
        this.error(message);
        return `throw new Error(${JSON.stringify(message)});`;
      }
    },
  };
}
