// What a watch with TypeScript 7 keeps from one build to the next. An edit that leaves the plan as it is changes no type
// outside its function, so only the edited files need be checked and emitted again.
import { existsSync } from "node:fs";
import type { NativeProgram } from "../../compiler/native/program.js";
import { unique } from "../../model/collections.js";
import type { EarlierPlan } from "../../session/carry/earlier-plan.js";
import { Reweaver } from "../../session/carry/reweaver.js";
import type { WeaveResult } from "../../weaver/weave.js";
import type { Project } from "../../session/project/project.js";

/** A build whose outputs are right, and which found no error, but for the `pending` files. */
export interface EarlierBuild {
  readonly pending: readonly string[];
  readonly outputs: readonly string[];
  /** The program that emitted woven text. */
  readonly second: NativeProgram | undefined;
}

interface KeptBuild extends EarlierBuild {
  readonly origin: EarlierPlan;
  /** Of the files that had been edited since `origin`. */
  readonly texts: ReadonlyMap<string, string | undefined>;
}

export class WatchMemory {
  readonly #reweaver = new Reweaver();
  #last: KeptBuild | undefined;
  #releaseSecond: (() => void) | undefined;

  constructor(private readonly project: Project) {}

  weave(...given: Parameters<Reweaver["weave"]>): WeaveResult {
    return this.project.reading(() => this.#reweaver.weave(...given));
  }

  get hasBuild(): boolean {
    return !!this.#last;
  }

  /** Once its outputs are written. */
  keep(weave: WeaveResult, build: EarlierBuild): void {
    const { origin } = this.#reweaver;
    const texts = new Map(editedIn(weave).map((name) => [name, weave.program.getSourceFile(name)?.text]));
    this.#last = origin && { ...build, origin, texts };
    const releaseOld = this.#releaseSecond;
    this.#releaseSecond = build.second?.hold();
    releaseOld?.();
  }

  /** The last build, with the files that were edited since then pending. Undefined if all must be built. */
  before(weave: WeaveResult): EarlierBuild | undefined {
    const last = this.#last;
    if (!last || last.origin !== this.#reweaver.origin || !last.outputs.every((file) => existsSync(file)))
      return undefined;
    const isNew = (name: string): boolean => last.texts.get(name) !== weave.program.getSourceFile(name)?.text;
    const edited = [...last.texts.keys(), ...editedIn(weave)].filter(isNew);
    return { ...last, pending: unique([...last.pending, ...edited]) };
  }

  /** For when its outputs may be overwritten. */
  forget(): void {
    this.#last = undefined;
  }

  release(): void {
    this.#releaseSecond?.();
    this.#last = this.#releaseSecond = undefined;
    this.#reweaver.release();
  }
}

function editedIn(weave: WeaveResult): readonly string[] {
  return weave.kind === "carried" ? [...weave.shifts.keys()] : [];
}
