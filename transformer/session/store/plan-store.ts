// Answers are good only while no source has changed. Plans are kept beside them, with their outputs, since a plan may
// outlast an edit.
import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { pathKey } from "../../compiler/paths.js";
import type { JavaScript } from "../../compiler/toolchain.js";
import { once } from "../../model/collections.js";
import type { SavedOutputs } from "../carry/earlier-plan.js";
import type { PlanOnDisk, PlanShelf } from "../carry/saved-plan.js";
import { hash } from "../disk/hash.js";
import { isSource } from "../../weaver/host-paths.js";
import { Journals, SavedValue } from "./cache-folder.js";
import { factChecker } from "../disk/facts.js";
import type { FactLog } from "./fact-log.js";

interface Shelved extends PlanOnDisk {
  /** Ties its outputs to it. */
  readonly id: string;
}

interface Output {
  readonly name: string;
  readonly version: string;
  readonly time: number;
  readonly output: JavaScript;
}

export class PlanStore {
  /** Nothing is written until the reads behind it are confirmed. */
  readonly #pending: (() => void)[] = [];

  constructor(
    private readonly folder: string,
    private readonly key: string,
    private readonly log: FactLog,
  ) {}

  readonly shelfFor = (name: string): PlanShelf => {
    const key = hash([this.key, name]);
    const file = new SavedValue<Shelved>(this.folder, key);
    return {
      read: () => {
        const saved = file.read();
        return saved && { ...saved, outputs: this.#outputs(key, { id: saved.id }) };
      },
      write: (plan, programFiles) => {
        if (!this.log.isSound) return undefined;
        const whole = this.#withAllFacts(plan, programFiles);
        const owner: { id?: string | undefined } = {};
        this.#pending.push(() => (owner.id = shelve(file, whole)));
        return this.#outputs(key, owner);
      },
    };
  };

  /** Call it once the log has confirmed its reads. */
  flush(): void {
    for (const write of this.#pending.splice(0)) if (this.log.isSound) write();
  }

  /** All that this process has read so far, but for the text of this program's sources and of other programs'. */
  #withAllFacts({ record, texts }: PlanOnDisk, programFiles: readonly string[]): PlanOnDisk {
    const own = new Set([...record.notes.files.keys()].map(pathKey));
    const used = new Set([...programFiles, ...record.facts.map(([, path]) => path)].map(pathKey));
    const matters = (path: string): boolean => !own.has(pathKey(path)) && (!isSource(path) || used.has(pathKey(path)));
    const facts = this.log.facts.filter(([kind, path]) => kind !== "content" || matters(path));
    return { record: { ...record, facts }, texts };
  }

  /** The plan has an `id` once it is on disk. */
  #outputs(key: string, plan: { readonly id?: string | undefined }): SavedOutputs {
    const journals = once(() => new Journals<readonly Output[]>(this.folder, `${key}-${plan.id}`));
    const saved = once(() =>
      latestOf(
        journals().read(
          () => true,
          (entries) => [...latestOf(entries.flat()).values()],
        ),
      ),
    );
    return {
      get(name, version) {
        const found = plan.id ? saved().get(name) : undefined;
        return found?.version === version ? found.output : undefined;
      },
      add: (name, version, output) =>
        void this.#pending.push(() => plan.id && journals().append([{ name, version, time: Date.now(), output }])),
    };
  }
}

function latestOf(outputs: readonly Output[]): Map<string, Output> {
  return new Map(outputs.toSorted((left, right) => left.time - right.time).map((each) => [each.name, each]));
}

/** Gives its id. Workers that start together make the same plan, and the first one's then stands for all. */
function shelve(file: SavedValue<Shelved>, plan: PlanOnDisk): string | undefined {
  const other = file.read();
  const isSame =
    other?.record.setUp === plan.record.setUp &&
    isDeepStrictEqual(other.texts, plan.texts) &&
    other.record.facts.every(factChecker());
  if (isSame) return other.id;
  const id = randomUUID();
  return file.write({ ...plan, id }) ? id : undefined;
}
