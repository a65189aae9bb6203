// What the server and its planner's process say to each other.
import type { Problem } from "../../diagnostics/problems.js";
import type { Span } from "../../model/source.js";
import type { Sections } from "./sections.js";

/** Says which texts some spans count characters of. */
export interface Moment {
  /** The server counts each change to the open files. */
  readonly revision: number;
  /** For the spans of a plan that was kept over edits: where their offsets were at that revision, by file. */
  readonly moves?: ReadonlyMap<string, ReadonlyMap<number, number>>;
}

export interface Fix {
  readonly title: string;
  readonly span: Span;
  readonly text: string;
}

export interface ShownProblem extends Omit<Problem, "place"> {
  readonly span: Span;
  /** The names of the advice whose pointcuts it is about. */
  readonly advice?: readonly Span[];
  /** Those that only the plan shows. */
  readonly fixes?: readonly Fix[];
}

export interface Report extends Moment {
  /** The open files that are this project's. */
  readonly files: readonly string[];
  readonly problems: readonly ShownProblem[];
}

export interface Update {
  readonly kind: "update";
  readonly revision: number;
  /** Those that have changed. Undefined for a file that was closed. */
  readonly texts: ReadonlyMap<string, string | undefined>;
  /** The open files, by the tsconfig from which their projects are found. */
  readonly roots: ReadonlyMap<string, readonly string[]>;
}

export interface Answers {
  readonly woven: string;
  /** Of the name at an offset. */
  readonly declarations: readonly Span[];
}

export interface Question {
  readonly kind: keyof Answers;
  readonly id: number;
  readonly file: string;
  readonly offset: number;
}

export type ToPlanner = Update | Question;

export type ProjectNews =
  | { readonly kind: "report"; readonly project: string; readonly report: Report }
  /** `data` is left out if it is what was last sent. */
  | {
      readonly kind: "section";
      readonly project: string;
      readonly name: keyof Sections;
      readonly data: Sections[keyof Sections] | undefined;
      readonly moment: Moment;
    }
  | { readonly kind: "dropped"; readonly project: string };

export type FromPlanner =
  | ProjectNews
  | { readonly kind: "settled"; readonly revision: number }
  | { readonly kind: "warning"; readonly text: string }
  | { readonly kind: "answer"; readonly id: number; readonly answer: Answers[keyof Answers] | undefined };

/** Each of these makes the server start another planner. */
export const PLANNER_EXIT = { compilerChanged: 75, compilerDied: 76 } as const;
