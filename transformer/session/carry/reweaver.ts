// Weaves one project again and again as its files are edited, and plans it only when an edit may have changed the plan.
import { fileNamesOf } from "../../compiler/api.js";
import { withNotedReads } from "../../compiler/classic/noted-reads.js";
import { type HostProgram, type Toolchain } from "../../compiler/toolchain.js";
import { Reads } from "../disk/reads.js";
import { planProgram, reportLeftOut, type WeaveResult, type WeaveSettings } from "../../weaver/weave.js";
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
    const request = { ts, program, entry, settings };
    const last = (this.#last ??= this.#saved(ts));
    const carried = last && carriedWeave(last, request);
    this.origin = carried && last;
    const weave = carried ?? this.#plan(request);
    if (!settings.isFileByFile) reportLeftOut(weave, entry);
    return weave;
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
    const reads = new Reads();
    const weave = reads.during(() => planProgram(withNotedReads(ts), program, entry, settings));
    if (weave.kind === "refused" || weave.report.hasErrors) return weave;
    if (weave.tables.project.sources.some((source) => program.getSyntacticDiagnostics(source).length)) return weave;
    this.release();
    const record = recordOf(request, weave, reads.facts);
    const outputs = this.shelf?.write({ record, texts: textsFor(weave, record) }, fileNamesOf(weave.whole));
    this.#last = this.origin = new HeldPlan(weave, record, outputs);
    return weave;
  }
}
