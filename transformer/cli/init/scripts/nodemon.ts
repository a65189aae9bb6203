// nodemon runs the command that its flags or its configuration name. For TypeScript, its default is ts-node.
import { resolveIn } from "../../../compiler/paths.js";
import { TYPESCRIPT_FILE } from "../../../weaver/host-paths.js";
import type { Splice } from "../files/text-file.js";
import { REGISTER } from "../tools/loaders.js";
import type { Command } from "./command.js";
import { readArguments, valueOf, type Word } from "./shell.js";

const EXEC = ["-x", "--exec"];
const VALUED = [
  ...EXEC,
  "-w",
  "--watch",
  "-e",
  "--ext",
  "-i",
  "--ignore",
  "-d",
  "--delay",
  "--config",
  "-s",
  "--signal",
];

/** What it needs of the code that reads scripts. */
export interface ScriptReader {
  command(words: readonly Word[]): Splice[];
  /** Edits the script at `keys` of a JSON file. */
  inJson(file: string, keys: readonly string[]): void;
}

export function nodemon(command: Command, reader: ScriptReader): Splice[] {
  const { pkg, cwd, head, args } = command;
  const { flags, operands } = readArguments(args, VALUED);
  const [file] = operands;
  const exec = flags.find(({ name }) => EXEC.includes(name));
  const program = exec?.words.at(-1);
  if (file) pkg.entries.add(resolveIn(cwd, file.text));
  if (program && program.raw !== program.text) return command.nested(program);
  // nodemon hands on the words that it does not know.
  const own = flags.filter(({ name }) => VALUED.includes(name)).flatMap(({ words }) => words);
  if (exec && program) {
    const text = exec.value ?? "";
    const named = { start: program.end - text.length, end: program.end, raw: text, text };
    return reader.command([named, ...args.filter((word) => word.start > program.start && !own.includes(word))]);
  }

  const homes = [
    [resolveIn(cwd, valueOf(args, "--config") ?? "nodemon.json")],
    [resolveIn(cwd, "package.json"), "nodemonConfig"],
  ];
  for (const [path = "", ...keys] of homes) {
    const setting = [["exec"], ["execMap", "ts"]].find(
      (rest) => pkg.edits.exists(path) && pkg.edits.json(path).nodeAt(...keys, ...rest),
    );
    if (!setting) continue;
    reader.inJson(path, [...keys, ...setting]);
    return [];
  }
  return file && TYPESCRIPT_FILE.test(file.text)
    ? [{ start: head.at(-1)?.end ?? 0, text: ` --exec node --import=${REGISTER}` }]
    : [];
}
