// Weaves one project again and again as its files are edited, and plans it only when an edit may have changed the plan.
import { fileNamesOf } from "../../compiler/api.js";
import { withNotedReads } from "../../compiler/classic/noted-reads.js";
import { currentListener, listening, type ReadListener } from "../../compiler/disk-reads.js";
import { type HostProgram, isClassic, type Toolchain } from "../../compiler/toolchain.js";
import { FactLog } from "../disk-facts.js";
import { type CarriedWeave, planProgram, reportLeftOut, type WeaveResult, type WeaveSettings } from "../weave.js";
import { carriedWeave } from "./carried-weave.js";
import { type EarlierPlan, type PlanRequest, recordOf } from "./earlier-plan.js";
import { HeldPlan } from "./held-plan.js";
import { type PlanShelf, SavedPlan, textsFor } from "./saved-plan.js";

export class Reweaver {
  /** The plan behind the latest weave, unless that had errors. */
  origin: EarlierPlan | undefined;
  /** The last sound plan stays, since an error is often mended by undoing it. */
  #last: EarlierPlan | undefined;

  constructor(private readonly shelf?: PlanShelf) {}

  /** As `weaveProgram`. */
  weave(ts: Toolchain, program: HostProgram, entry: object, settings: WeaveSettings = {}): WeaveResult {
    const carried = this.carry(ts, program, entry, settings);
    if (carried) return carried;
    const weave = this.#plan({ ts, program, entry, settings });
    if (!settings.isFileByFile) reportLeftOut(weave, entry);
    return weave;
  }

  /** Undefined if the program must be planned. */
  carry(ts: Toolchain, program: HostProgram, entry: object, settings: WeaveSettings = {}): CarriedWeave | undefined {
    const last = (this.#last ??= this.#saved(ts));
    const carried = last && carriedWeave(last, { ts, program, entry, settings });
    this.origin = carried && last;
    if (carried && !settings.isFileByFile) reportLeftOut(carried, entry);
    return carried;
  }

  release(): void {
    this.#last?.release();
    this.#last = this.origin = undefined;
  }

  #saved(ts: Toolchain): SavedPlan | undefined {
    const saved = this.shelf?.read();
    return saved && new SavedPlan(ts, saved.record, saved.texts, saved.outputs);
  }

  #plan(request: PlanRequest): WeaveResult {
    const { ts, program, entry, settings } = request;
    const started = program.started ?? Date.now();
    const log = new FactLog();
    const outer = currentListener();
    // What TypeScript 7's process reads for a plan is among the files that `HeldPlan` follows.
    const listener: ReadListener = {
      note(kind, path) {
        log.note(kind, path);
        outer?.note(kind, path);
      },
      giveUp: () => outer?.giveUp(),
    };
    const weave = listening(listener, () =>
      planProgram(isClassic(ts) ? withNotedReads(ts) : ts, program, entry, settings),
    );
    if (weave.kind === "refused" || weave.report.hasErrors) return weave;
    if (weave.tables.project.sources.some((source) => program.getSyntacticDiagnostics(source).length)) return weave;
    this.release();
    const record = recordOf(request, weave, log.take());
    const outputs = this.shelf?.write({ record, texts: textsFor(weave, record) }, fileNamesOf(weave.whole));
    this.#last = this.origin = new HeldPlan(weave, record, outputs, started);
    return weave;
  }
}
