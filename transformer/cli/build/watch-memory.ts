// What a watch with TypeScript 7 keeps from one build to the next. An edit that leaves the plan as it is changes no type
// outside its function, so only the edited files need be checked and emitted again.
import { existsSync } from "node:fs";
import { unique } from "../../model/collections.js";
import type { EarlierPlan } from "../../weaver/carry/earlier-plan.js";
import { Reweaver } from "../../weaver/carry/reweaver.js";
import type { WeaveResult } from "../../weaver/weave.js";

interface SoundBuild {
  readonly origin: EarlierPlan;
  /** Of the files that had been edited since `origin`. */
  readonly texts: ReadonlyMap<string, string | undefined>;
  readonly outputs: readonly string[];
}

export class WatchMemory {
  readonly reweaver = new Reweaver();
  #last: SoundBuild | undefined;

  /** For a build that had no errors, once its `outputs` are written. */
  keep(weave: WeaveResult, outputs: readonly string[]): void {
    const { origin } = this.reweaver;
    const texts = new Map(editedIn(weave).map((name) => [name, weave.program.getSourceFile(name)?.text]));
    this.#last = origin && { origin, texts, outputs };
  }

  /** Undefined if all of the program must be built. It forgets the last build, which the next may overwrite. */
  take(weave: WeaveResult): { readonly edited: string[]; readonly outputs: readonly string[] } | undefined {
    const last = this.#last;
    this.forget();
    if (!last || last.origin !== this.reweaver.origin || !last.outputs.every((file) => existsSync(file)))
      return undefined;
    const isNew = (name: string): boolean => last.texts.get(name) !== weave.program.getSourceFile(name)?.text;
    return { edited: unique([...last.texts.keys(), ...editedIn(weave)]).filter(isNew), outputs: last.outputs };
  }

  forget(): void {
    this.#last = undefined;
  }
}

function editedIn(weave: WeaveResult): readonly string[] {
  return weave.kind === "carried" ? weave.edited : [];
}
