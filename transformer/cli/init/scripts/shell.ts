// Splits a script into commands and words, with their places, so that an edit touches nothing else.
import type { Splice } from "../files/text-file.js";

export interface Word {
  readonly start: number;
  readonly end: number;
  /** As it is written. */
  readonly raw: string;
  /** Without its quotes. */
  readonly text: string;
}

export interface Flag {
  readonly name: string;
  readonly value: string | undefined;
  /** One, or two if the value stands apart. */
  readonly words: readonly Word[];
}

const QUOTED = String.raw`"(?:\\.|[^"\\])*"|'[^']*'`;
const WORD = String.raw`(?:${QUOTED}|\\.|\$\([^)]*\)|[^\s;&|()<>])+`;
const TOKEN = new RegExp(String.raw`(?<skipped>#.*|(?:\d*|&)[<>]+&?\s*${WORD})|(?<word>${WORD})|[;&|()\n]`, "g");

export function commandsOf(script: string): Word[][] {
  const commands: Word[][] = [[]];
  for (const { index: start, 0: raw, groups } of script.matchAll(TOKEN)) {
    const text = raw.replace(new RegExp(QUOTED, "g"), (quoted) => quoted.slice(1, -1));
    if (groups?.word) commands.at(-1)?.push({ start, end: start + raw.length, raw, text });
    else if (!groups?.skipped) commands.push([]);
  }
  return commands.filter((words) => words.length);
}

/** `valued` are the flags that take the next word. With `stopsAtOperand`, what follows the first is the program's own. */
export function readArguments(
  args: readonly Word[],
  valued: readonly string[],
  stopsAtOperand = false,
): { flags: Flag[]; operands: Word[] } {
  const flags: Flag[] = [];
  const operands: Word[] = [];
  for (let index = 0; index < args.length; index++) {
    const word = args[index] as Word;
    const [, name, joined] = /^(-[^=]*)(?:=(.*))?$/.exec(word.text) ?? [];
    if (!name || (stopsAtOperand && operands.length)) operands.push(word);
    else {
      const next = joined === undefined && valued.includes(name) ? args[++index] : undefined;
      flags.push({ name, value: joined ?? next?.text, words: next ? [word, next] : [word] });
    }
  }
  return { flags, operands };
}

export function valueOf(args: readonly Word[], ...names: readonly string[]): string | undefined {
  return readArguments(args, names).flags.findLast(({ name }) => names.includes(name))?.value;
}

/** A flag's value, as it is written. */
export function rawValue({ words: [first, second] }: Flag): string {
  return second?.raw ?? first?.raw.replace(/^[^=]*=/, "") ?? "";
}

export function replacing(words: readonly Word[], text: string): Splice {
  return { start: words[0]?.start ?? 0, end: words.at(-1)?.end ?? 0, text };
}

/** With the space before them. */
export function dropping(words: readonly Word[]): Splice {
  const splice = replacing(words, "");
  return { ...splice, start: splice.start - 1 };
}
