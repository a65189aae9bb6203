// One open file, as a feature sees it: its present text, and the last plan of its project.
import type { Range as LspRange } from "vscode-languageserver/node";
import { isSamePath } from "../../compiler/paths.js";
import { once } from "../../model/collections.js";
import type { Span } from "../../model/source.js";
import type { Range } from "../../pointcut/syntax.js";
import type { Moment } from "../data/messages.js";
import type { Vocabulary } from "../data/sections.js";
import { NO_NAMES } from "../text/candidates.js";
import { type MarkerCall, markerCalls } from "../text/marker-calls.js";
import { type PointcutText, pointcutTexts } from "../text/written-pointcuts.js";
import type { OpenFile } from "./open-file.js";
import type { OpenFiles } from "./open-files.js";
import type { Plan } from "./plans.js";

export class View {
  readonly pointcuts = once((): PointcutText[] => {
    const { pointcuts } = this.plan;
    const known = pointcuts ? this.here(pointcuts.data.words, pointcuts) : [];
    // Other libraries have a @Before too.
    if (!known.length && !/["']heddle["']|@Aspect\b/.test(this.file.text)) return [];
    return pointcutTexts(this.file.tokens, this.markers(), known);
  });

  readonly markers = once((): MarkerCall[] => markerCalls(this.file.tokens));

  constructor(
    readonly files: OpenFiles,
    readonly file: OpenFile,
    readonly plan: Plan,
  ) {}

  get vocabulary(): Vocabulary {
    return this.plan.vocabulary?.data ?? NO_NAMES;
  }

  /** Those of `items` that are in this file, with their present offsets. */
  here<T extends { readonly span: Span }>(items: readonly T[], moment: Moment): (T & Range)[] {
    return items
      .filter(({ span }) => isSamePath(span.file, this.file.path))
      .map((item) => ({ ...item, ...this.files.offsetsOf(item.span, moment) }));
  }

  /** The same, for those that a caret at `offset` is in or just after. */
  at<T extends { readonly span: Span }>(items: readonly T[], moment: Moment, offset: number): (T & Range)[] {
    return this.here(items, moment).filter(({ start, end }) => start <= offset && offset <= end && start < end);
  }

  rangeOf({ start, end }: Range): LspRange {
    return { start: this.file.document.positionAt(start), end: this.file.document.positionAt(end) };
  }
}
