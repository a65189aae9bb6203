// The loader behind `heddle/next`. Turbopack has no plugins, so nothing says when a build starts or ends.
import { writeFile } from "node:fs";
import { normalize } from "node:path";
import { isInside, resolveIn } from "../../../compiler/paths.js";
import { cached } from "../../../model/collections.js";
import type { Session } from "../../../session/session.js";
import { SideWatch } from "../../../session/watch/side-watch.js";
import { isSource } from "../../../weaver/host-paths.js";
import { PluginState } from "../plugin-state.js";
import type { LoaderOptions } from "./loader-options.js";

interface LoaderContext {
  readonly resourcePath: string;
  readonly rootContext: string;
  readonly loaders?: readonly { readonly request?: string }[];
  /** Only under webpack. Turbopack watches nothing outside the project. */
  readonly _compiler?: { readonly watchMode: boolean };
  getOptions(): LoaderOptions;
  addDependency(file: string): void;
  addContextDependency(folder: string): void;
  emitWarning(warning: Error): void;
  emitError(error: Error): void;
  callback(error: null, code: string, map?: unknown): void;
}

const states = new Map<string, PluginState>();
const sideWatches = new WeakMap<Session, SideWatch>();

function stateFor(context: LoaderContext): PluginState {
  const { plugin, outputs } = context.getOptions();
  return cached(states, JSON.stringify([context.rootContext, plugin]), () => {
    const state = new PluginState(plugin);
    Object.assign(state.bundler, { folder: context.rootContext, isolated: true, keepsJsx: true });
    for (const folder of outputs) state.noteOutput(folder);
    return state;
  });
}

/** Any file in the program, even one not yet written, can change this one's output. */
function addDependencies(context: LoaderContext, { session, signal }: PluginState): void {
  const { runFile, outputs } = context.getOptions();
  const { inputs, inputFolders } = session.watched;
  // The tsconfig includes types that Next.js generates. To depend on its output would be to build for ever.
  const isInput = (path: string): boolean =>
    !outputs.some((folder) => isInside(resolveIn(context.rootContext, folder), path));
  for (const file of inputs.filter(isInput)) context.addDependency(normalize(file));
  for (const folder of inputFolders.filter(isInput)) context.addContextDependency(normalize(folder));
  if (runFile) context.addDependency(normalize(runFile));
  if (context._compiler?.watchMode) context.addDependency(signal.open());
  else if (runFile && process.env.NODE_ENV === "development")
    cached(sideWatches, session, () => turbopackWatch(session, runFile, (path) => !isInput(path))).follow();
}

function turbopackWatch(session: Session, runFile: string, isOutput: (path: string) => boolean): SideWatch {
  const wake = (): void => {
    // Another process may be given all the work.
    session.refresh();
    writeFile(runFile, String(Date.now()), () => undefined);
  };
  return new SideWatch(() => session.basis, wake, isOutput);
}

/** With no stack, which would say nothing of the user's code. */
const asProblem = (text: string): Error => Object.assign(new Error(text), { stack: "" });

function loader(this: LoaderContext, text: string, map: unknown): void {
  if (!isSource(this.resourcePath)) return this.callback(null, text, map);
  const state = stateFor(this);
  state.notePlugins(this.loaders?.map(({ request }) => request) ?? []);
  let result: [code: string, map?: unknown];
  try {
    state.session.refresh();
    const output = state.woven(state.session.find(this.resourcePath, text));
    result = output ? [output.code, JSON.parse(output.map)] : [text, map];
  } catch (error) {
    // After a throw Turbopack starts a new process, which would plan the program again for each file.
    const { message } = error as Error;
    this.emitError(asProblem(message));
    result = [`throw new Error(${JSON.stringify(message)});`];
  }
  for (const note of state.takeNotes()) this.emitWarning(asProblem(note));
  addDependencies(this, state);
  this.callback(null, ...result);
}

export = loader;
