// `heddle nest`: the Nest CLI, with a compiler that weaves. Nothing on disk is patched.
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type ts from "typescript";
import type { ClassicCompiler } from "../compiler/toolchain.js";
import { watchLibraries } from "../libraries/reading/watch-manifests.js";
import { attachWeaver } from "../session/project/attach.js";
import { Reweaver } from "../session/carry/reweaver.js";
import { installed } from "../weaver/load-compiler.js";
import { pluginEntry } from "../weaver/tsconfig.js";
import { fail } from "./failure.js";

type MakeBuilder = ts.CreateProgram<ts.EmitAndSemanticDiagnosticsBuilderProgram>;

export function nest(args: readonly string[]): undefined {
  const cli = installed("@nestjs/cli", process.cwd()) ?? fail("noNestCli");
  // The Nest CLI looks in the same two places.
  const compiler = installed("typescript", process.cwd()) ?? installed("typescript", cli.folder) ?? fail("noCompiler");
  if (parseInt(compiler.version) >= 7) fail("nestNeedsSix", compiler.version);
  const load = createRequire(__filename);
  const weaving = weavingCompiler(load(compiler.folder) as ClassicCompiler);
  (load.cache[load.resolve(compiler.folder)] as NodeJS.Module).exports = weaving;
  const bin = path.join(cli.folder, (load(`${cli.folder}/package.json`) as { bin: { nest: string } }).bin.nest);
  process.argv = [process.execPath, bin, ...args];
  void import(pathToFileURL(bin).href);
}

/** A copy, since the compiler's exports cannot be changed. The CLI makes its programs with these two functions. */
function weavingCompiler(ts: ClassicCompiler): object {
  const builder = (reweaver?: Reweaver): MakeBuilder => {
    let oldProgram: ts.Program | undefined;
    return (rootNames, options, host, old, errors, projectReferences) => {
      // With no root names, only the tsconfig's errors have changed, and the old program is still right.
      if (!rootNames || !options || !host)
        return ts.createEmitAndSemanticDiagnosticsBuilderProgram(rootNames, options, host, old, errors);
      const settings = { rootNames, options, host, oldProgram, projectReferences };
      const program = (oldProgram = ts.createProgram({ ...settings, configFileParsingDiagnostics: errors }));
      const weave = attachWeaver(ts, program, pluginEntry(options) ?? {}, { reweaver });
      if (reweaver) watchLibraries(ts, program, host, weave().libraryFiles);
      return ts.createEmitAndSemanticDiagnosticsBuilderProgram(program, host, old, errors);
    };
  };
  const replaced = {
    createIncrementalProgram: (request: ts.IncrementalProgramOptions<ts.BuilderProgram>): ts.BuilderProgram =>
      ts.createIncrementalProgram({ ...request, createProgram: builder() }),
    createEmitAndSemanticDiagnosticsBuilderProgram: builder(new Reweaver()),
  };
  return Object.create(Object.prototype, {
    ...Object.getOwnPropertyDescriptors(ts),
    ...Object.getOwnPropertyDescriptors(replaced),
  }) as object;
}
