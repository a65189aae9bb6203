// `heddle/editor`: a plugin for tsserver. It shows the same plan that a build would weave.
import type ts from "typescript";
import type { Program } from "../../compiler/api.js";
import type { ClassicCompiler } from "../../compiler/toolchain.js";
import { cached } from "../../model/collections.js";
import { pluginEntry } from "../../weaver/tsconfig.js";
import { weaveProgram, type WeaveResult } from "../../weaver/weave.js";
import { definitionInPointcut } from "./definitions.js";
import { adviceNote } from "./hover.js";
import { asBuilt } from "./program.js";

function create(
  ts: ClassicCompiler,
  { languageService: service, project, config }: ts.server.PluginCreateInfo,
): ts.LanguageService {
  const weaves = new WeakMap<ts.Program, WeaveResult>();

  /** A fault of ours must not take the editor's own answer with it. */
  function ask<T>(question: (weave: WeaveResult) => T): T | undefined {
    const program = service.getProgram();
    if (!program) return undefined;
    try {
      const entry = pluginEntry(program.getCompilerOptions()) ?? (config as object);
      return question(cached(weaves, program, () => weaveProgram(ts, asBuilt(program), entry)));
    } catch (error) {
      if (error instanceof ts.OperationCanceledException) throw error;
      project.projectService.logger.msg(`Heddle: ${(error as Error).stack}`, ts.server.Msg.Err);
      return undefined;
    }
  }

  const problems = (isHere: (diagnostic: ts.Diagnostic, program: Program) => boolean): ts.Diagnostic[] =>
    ask(({ report, program }) => report.diagnostics.filter((diagnostic) => isHere(diagnostic, program))) ?? [];
  const definitions = (file: string, position: number): ts.DefinitionInfoAndBoundSpan | undefined =>
    ask((weave) => (weave.kind === "planned" ? definitionInPointcut(ts, weave, file, position) : undefined));

  return {
    ...service,
    getSemanticDiagnostics: (name) => [
      ...service.getSemanticDiagnostics(name),
      ...problems(({ file }, program) => !!file && file === program.getSourceFile(name)),
    ],
    // Those in tsconfig, and those that are in no file.
    getCompilerOptionsDiagnostics: () => [
      ...service.getCompilerOptionsDiagnostics(),
      ...problems(({ file }, program) => !file || !program.getSourceFile(file.fileName)),
    ],
    getQuickInfoAtPosition(file, position, ...rest) {
      const info = service.getQuickInfoAtPosition(file, position, ...rest);
      const note = info && ask((weave) => (weave.kind === "planned" ? adviceNote(weave, file, position) : undefined));
      if (!info || !note) return info;
      const { documentation = [] } = info;
      return {
        ...info,
        documentation: [...documentation, { kind: "text", text: documentation.length ? `\n\n${note}` : note }],
      };
    },
    getDefinitionAndBoundSpan: (file, position) =>
      definitions(file, position) ?? service.getDefinitionAndBoundSpan(file, position),
    getDefinitionAtPosition: (file, position, ...rest: []) =>
      definitions(file, position)?.definitions ?? service.getDefinitionAtPosition(file, position, ...rest),
  };
}

const plugin: ts.server.PluginModuleFactory = ({ typescript }) => ({ create: (info) => create(typescript, info) });

export = plugin;
