// A workspace that starts at first use, with the answers that earlier processes had from one of the same settings.
import { createRequire } from "node:module";
import { listening } from "../compiler/disk-reads.js";
import { once } from "../model/collections.js";
import { type Answer, AnswerStore } from "./store/answer-store.js";
import { cacheFolderFor } from "./store/cache-folder.js";
import { keyOf } from "./store/cache-key.js";
import { PlanStore } from "./store/plan-store.js";
import type * as Live from "./workspace/workspace.js";

export class SavedWorkspace {
  live: Live.Workspace | undefined;
  /** Undefined until it has been opened, and where there is no cache. */
  store: AnswerStore | undefined;
  #plans: PlanStore | undefined;
  readonly #unsavedNotes: string[] = [];
  #savedRevision: string | undefined;

  /** `name` stands for the settings' `adapt`, and for what is asked here, in the cache's key. */
  constructor(
    private readonly settings: Live.WorkspaceSettings,
    private readonly name: string,
    private readonly onNote: (note: string) => void,
  ) {}

  readonly open = once((): AnswerStore | undefined => {
    const folder = cacheFolderFor(this.settings.folder);
    if (folder === undefined || /^(0|false|off)$/i.test(process.env.HEDDLE_CACHE ?? "")) return undefined;
    const key = keyOf(this.settings, this.name);
    this.store = new AnswerStore(folder, key);
    this.#plans = new PlanStore(`${folder}/plans`, key, this.store.log);
    return this.store;
  });

  refresh(): void {
    this.store?.refresh();
    if (this.live) this.use((live) => live.refresh());
  }

  use<T>(work: (live: Live.Workspace) => T): T {
    const log = this.open()?.log;
    try {
      return listening(log, () => work((this.live ??= this.#start())));
    } finally {
      log?.confirm();
      this.#plans?.flush();
    }
  }

  save(answer: Answer): void {
    this.store?.save(answer, () =>
      this.use((live) => {
        const watched = this.#savedRevision === live.revision ? [] : [live.watched];
        this.#savedRevision = live.revision;
        return { watched, notes: this.#unsavedNotes.splice(0) };
      }),
    );
  }

  #start(): Live.Workspace {
    const { Workspace } = createRequire(__filename)("./workspace/workspace.js") as typeof Live;
    return new Workspace({ ...this.settings, shelfFor: this.#plans?.shelfFor }, (note) => {
      if (this.store?.log.isSound) this.#unsavedNotes.push(note);
      this.onNote(note);
    });
  }
}
