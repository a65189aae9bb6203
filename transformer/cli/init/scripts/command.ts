import type { Splice } from "../files/text-file.js";
import type { Package } from "../package.js";
import type { Word } from "./shell.js";

/** One run of a tool in a script. */
export interface Command {
  readonly pkg: Package;
  /** The script's name. */
  readonly script: string;
  readonly cwd: string;
  /** The place for an assignment to a variable of the environment. */
  readonly start: number;
  readonly tool: string;
  /** The words that name the tool, with any `npx` or the like. */
  readonly head: readonly Word[];
  readonly args: readonly Word[];
  /** Leaves the edit to the user. */
  refuse(reason: string, ...edit: readonly string[]): [];
  /** Edits the script that a word holds in quotes. */
  nested(word: Word | undefined): Splice[];
}

/** Sees to it that a command weaves. It edits the tool's configuration itself, and gives the edits to the script. */
export type Rule = (command: Command) => Splice[];
