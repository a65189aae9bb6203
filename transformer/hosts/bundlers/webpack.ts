import { normalize } from "node:path";
import type { UnpluginOptions } from "unplugin";
import { isSource, isTypeScriptSource } from "../live/files.js";
import { fileOf, type Session } from "./session.js";

interface Hook<T> {
  tap(name: string, listener: (value: T) => void): void;
}

interface Compilation {
  readonly fileDependencies: { add(path: string): unknown };
  readonly contextDependencies: { add(path: string): unknown };
}

interface Loader {
  readonly loader: string;
  readonly options?: { readonly plugin?: { readonly name?: string }; readonly getCustomTransformers?: unknown };
}

interface WebpackCompiler {
  readonly webpack: {
    readonly NormalModule: {
      getCompilationHooks(compilation: Compilation): { readonly beforeLoaders: Hook<Loader[]> };
    };
  };
  readonly context: string;
  readonly options: {
    readonly module: { readonly rules: unknown[] };
    readonly resolve: { readonly extensions?: unknown; readonly extensionAlias?: unknown };
  };
  readonly hooks: { readonly thisCompilation: Hook<Compilation>; readonly afterCompile: Hook<Compilation> };
}

/** The source comes first, since JavaScript beside it is only an earlier build. */
const EXTENSION_ALIASES = { ".js": [".ts", ".tsx", ".js"], ".mjs": [".mts", ".mjs"], ".cjs": [".cts", ".cjs"] };

/**
 * Loaders run from last to first. Given our JavaScript, ts-loader would report it as ill-typed; so it goes first, to
 * check the source, and our output replaces its own. Not if that would lose the work of the user's transformers.
 */
function runAfterTsLoader(loaders: Loader[]): void {
  const index = loaders.findIndex(({ options }) => options?.plugin?.name === "heddle");
  const [theirs, ours] = [loaders[index - 1], loaders[index]];
  if (theirs && ours && /[\\/]ts-loader[\\/]/.test(theirs.loader) && !theirs.options?.getCustomTransformers)
    loaders.splice(index - 1, 2, ours, theirs);
}

export function webpackHooks(session: Session): Partial<UnpluginOptions> {
  const setUp = ({ webpack, context, options: { module, resolve }, hooks }: WebpackCompiler): void => {
    session.bundler.folder = context;
    // Only for the project's own imports: a package may ship TypeScript beside its JavaScript.
    module.rules.push({
      test: isSource,
      resolve: {
        ...(!resolve.extensions && { extensions: [".ts", ".tsx", "..."] }),
        ...(!resolve.extensionAlias && { extensionAlias: EXTENSION_ALIASES }),
      },
    });
    hooks.thisCompilation.tap("heddle", (compilation) => {
      session.workspace.refresh();
      webpack.NormalModule.getCompilationHooks(compilation).beforeLoaders.tap("heddle", runAfterTsLoader);
    });
    hooks.afterCompile.tap("heddle", ({ fileDependencies, contextDependencies }) => {
      for (const file of session.workspace.inputs) fileDependencies.add(normalize(file));
      for (const folder of session.workspace.inputFolders) contextDependencies.add(normalize(folder));
    });
  };
  return {
    webpack: setUp,
    loadInclude(id) {
      const file = fileOf(id);
      return isTypeScriptSource(file) || (isSource(file) && session.workspace.allowsJavaScript);
    },
    // Not `transform`: there unplugin drops the source map of the first loader.
    load(id) {
      const native = this.getNativeBuildContext?.() as { loaderContext?: { cacheable(flag: boolean): void } };
      // Any file in the program, even one not yet written, can change this one's output.
      native.loaderContext?.cacheable(false);
      try {
        const output = session.compiled(id);
        for (const note of session.takeNotes()) this.warn(note);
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
