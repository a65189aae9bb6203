// What a host asks for files: a workspace behind the cache on disk. While the cache has every answer, neither the weaver nor a compiler is loaded,
// so this file and those beside it import only the types of those.
import type { JavaScript } from "../compiler/toolchain.js";
import type { EmitSettings } from "../emit/file/file-context.js";
import { orUndefined } from "../model/collections.js";
import { hash } from "./disk/hash.js";
import { isSource, normalize, shown } from "../weaver/host-paths.js";
import { hostError } from "./host-error.js";
import type * as Live from "./workspace/workspace.js";
import { SavedWorkspace } from "./saved-workspace.js";
import { type Answer, type AnswerStore, joinWatched } from "./store/answer-store.js";
import type { Basis } from "./watch/survey.js";

export interface SessionSettings extends Live.WorkspaceSettings {
  /** Stands for `adapt` in the cache's key. */
  readonly adaptation: string;
  /** Receives each warning or message once. By default they go to stderr. */
  readonly onNote?: (note: string) => void;
}

/** One of a project's sources. */
export interface WovenFile {
  readonly path: string;
  /** Changes whenever the weaving does. Empty if no aspect concerns the file. */
  readonly stamp: string;
  emit(settings?: EmitSettings): JavaScript;
  /** `topic` stands for `work`, whose result must survive JSON. */
  ask<T>(topic: unknown, work: (found: Live.Found) => T): T;
}

export class Session {
  readonly #files: SavedWorkspace;
  /** It makes no program and so reads no source, and its answers outlast an edit. */
  readonly #lookups: SavedWorkspace;
  /** Once a plan has been needed, every answer about a file comes from it. */
  #isPlanning = false;
  /** Before that: the files that the cache answered for, and the manifests that their plans had read. */
  readonly #served = new Set<string>();
  readonly #manifests = new Set<string>();
  readonly #announced = new Set<string>();

  constructor(private readonly settings: SessionSettings) {
    const announce = (note: string): void => this.#announce(note);
    this.#files = new SavedWorkspace(settings, `files ${settings.adaptation}`, announce);
    this.#lookups = new SavedWorkspace(settings, `lookups ${settings.adaptation}`, announce);
  }

  /** Changes when `watched` may have. */
  get revision(): string {
    return `${this.#served.size > 0} ${this.#files.live?.revision} ${this.#lookups.live?.revision}`;
  }

  get watched(): Live.Watched {
    return joinWatched([...(this.#inUse?.watched ?? []), ...this.#live.map(({ watched }) => watched)]);
  }

  get basis(): Basis {
    const facts = [...(this.#inUse?.facts ?? []), ...this.#live.flatMap((live) => live.facts)];
    return { facts, configs: this.watched.configs };
  }

  /** What was saved, if the host has been given any of it. */
  get #inUse(): AnswerStore["saved"] | undefined {
    return this.#served.size ? this.#files.store?.saved : undefined;
  }

  get #live(): Live.Workspace[] {
    return [this.#files, this.#lookups].flatMap(({ live }) => live ?? []);
  }

  /** Catches up with the disk. Call it before each build. */
  refresh(): void {
    this.#files.refresh();
    this.#lookups.refresh();
  }

  /** The TypeScript source that an import names. */
  resolve(specifier: string, importer: string, format: "esm" | "cjs" = "esm"): string | undefined {
    if (!isSource(importer)) return undefined;
    return this.ask(["resolve", specifier, normalize(importer), format], (live) =>
      live.resolve(specifier, importer, format),
    );
  }

  /** For what needs no program. `topic` stands for `work`, whose result must survive JSON. */
  ask<T>(topic: unknown, work: (live: Live.Workspace) => T): T {
    const question = JSON.stringify(topic);
    const [saved] = this.#lookups.open()?.answersTo(question) ?? [];
    if (saved) return saved.value as T;
    const value = this.#lookups.use(work);
    this.#lookups.save({ question, value });
    return value;
  }

  /**
   * Undefined for what is no source of a project. Throws what would fail a build. A host that has read the file itself
   * gives its `text`, since a plan fits only the text that it was made from.
   */
  find(path: string, text?: string): WovenFile | undefined {
    if (!isSource(path)) return undefined;
    const stamp = this.#askAbout(path, text, ["stamp", text && hash([text])], (found) => found?.stamp);
    if (stamp === undefined) return undefined;
    const ask: WovenFile["ask"] = (topic, work) =>
      this.#askAbout(path, text, [topic, stamp], (found) => {
        if (!found) throw hostError("notCompiled", shown(path));
        return work(found);
      });
    return {
      path,
      stamp,
      ask,
      emit: (settings) => ask(["emit", settings], ({ live, source }) => live.emit(source, settings)),
    };
  }

  /** The plan itself, which no cache holds. */
  plan(path: string, text?: string): Live.Found | undefined {
    return this.#files.use((live) => {
      if (!this.#isPlanning) this.#catchUp(live);
      return text === undefined ? live.find(path) : live.findText(path, text);
    });
  }

  #askAbout<T>(path: string, text: string | undefined, topic: unknown, work: (found: Live.Found | undefined) => T): T {
    const question = JSON.stringify([normalize(path), topic]);
    const saved = this.#isPlanning ? undefined : this.#savedAbout(path, question);
    if (saved) return saved.value as T;
    const found = this.plan(path, text);
    const value = this.#files.use(() => work(found));
    if (!found?.dependsOnOrder) this.#files.save({ question, value, manifests: this.#files.live?.manifestsRead });
    return value;
  }

  #savedAbout(path: string, question: string): Answer | undefined {
    const store = this.#files.open();
    const saved = store
      ?.answersTo(question)
      .find(({ manifests }) => [...this.#manifests].every((each) => manifests?.includes(each)));
    if (!store || !saved) return undefined;
    if (!this.#served.size) for (const note of store.saved.notes) this.#announce(note);
    this.#served.add(path);
    for (const each of saved.manifests ?? []) this.#manifests.add(each);
    return saved;
  }

  /** A plan must agree with the files that have been handed over, so the workspace is told of each. */
  #catchUp(live: Live.Workspace): void {
    this.#isPlanning = true;
    // Something may have been edited since. An error is thrown again for any file that it concerns.
    for (const path of this.#served) orUndefined(() => live.find(path));
  }

  #announce(note: string): void {
    const { onNote = (text) => void process.stderr.write(`${text}\n`) } = this.settings;
    if (!this.#announced.has(note)) onNote(note);
    this.#announced.add(note);
  }
}
