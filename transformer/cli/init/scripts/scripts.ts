// Finds the tools that a package's scripts run, and has each of them weave.
import type { Node } from "jsonc-parser";
import { resolveIn } from "../../../compiler/paths.js";
import type { Step } from "../files/edits.js";
import type { JsoncFile } from "../files/jsonc-file.js";
import { type Splice, spliced } from "../files/text-file.js";
import type { Package } from "../package.js";
import { REGISTER, withOurLoader } from "../tools/loaders.js";
import { wireNx } from "../tools/nx.js";
import type { Command } from "./command.js";
import { NODE_VALUED } from "./node.js";
import { nodemon } from "./nodemon.js";
import { RULES } from "./rules.js";
import { commandsOf, readArguments, replacing, type Word } from "./shell.js";

/** These run the rest of their words as a command. So does any tool with those after `--`. */
const PREFIXES = /^(cross-env|env|env-cmd|dotenvx?|c8|nyc|time|exec|nohup|if|then|else|do|\{)$/;
/** These take scripts in quotes. */
const SHELLS = /^(concurrently|conc|sh|bash|cross-env-shell|chokidar|start-server-and-test|start-test)$/;
const MANAGERS = /^(npm|pnpm|yarn|npx|bunx)$/;
const ASSIGNMENT = /^\w+=/;

/** `./node_modules/.bin/tsc`, `node_modules/jest/bin/jest.js` and `tsx@4` name tools too. */
const toolOf = ({ text }: Word): string =>
  text.replace(/^.*node_modules\/(?:.*\/)?([^/]+?)(?:\.[cm]?js)?$/, "$1").replace(/(?<=\w)@.*/, "");
const isTool = (word: Word): boolean => RULES.has(toolOf(word)) || toolOf(word) === "nodemon" || SHELLS.test(word.text);

/** Gives the steps that each script called for, by its name. */
export function weaveScripts(pkg: Package): Map<string, Step[]> {
  const { manifest, edits } = pkg;
  const found = new Map<string, Step[]>();
  const unwoven = [manifest?.get("heddle", "unwoven")].flat();
  const visit = (name: string, work: () => void): void => {
    const { length } = edits.steps;
    if (!unwoven.includes(name)) work();
    found.set(name, [...(found.get(name) ?? []), ...edits.steps.slice(length)]);
  };
  // The first tsconfig that a script compiles is taken for the main one.
  const names = manifest?.keysAt("scripts").sort((left, right) => Number(right === "build") - Number(left === "build"));
  for (const name of names ?? [])
    visit(name, () => new Script(pkg, name, pkg.folder).inJson(pkg.file("package.json"), ["scripts", name]));
  wireNx(pkg, visit, (name, cwd, file, node) => new Script(pkg, name, cwd).at(file, node));
  return found;
}

class Script {
  #file = "";
  #text = "";
  #hasOurLoader = false;

  constructor(
    private readonly pkg: Package,
    private readonly name: string,
    private cwd: string,
  ) {}

  inJson(file: string, keys: readonly string[]): void {
    const json = this.pkg.edits.json(file);
    new Script(this.pkg, this.name, this.cwd).at(json, () => json.nodeAt(...keys));
  }

  /** It looks for the node twice, since a tool's configuration may be in the same file. */
  at(json: JsoncFile, find: () => Node | undefined): void {
    const text: unknown = find()?.value;
    if (typeof text !== "string") return;
    [this.#file, this.#text] = [json.path, text];
    const woven = spliced(text, this.#splices(text));
    if (woven === text) return;
    json.replace(find() as Node, woven);
    this.pkg.edits.did(json.path, `changed "${this.name}" from \`${text}\` to \`${woven}\``);
  }

  #splices(script: string): Splice[] {
    return commandsOf(script).flatMap((words) => this.command(words));
  }

  command(words: readonly Word[], start = words[0]?.start ?? 0): Splice[] {
    const [first, second, ...rest] = words;
    if (!first) return [];
    const after = (index: number): Splice[] => (index < 0 ? [] : this.command(words.slice(index), start));
    if (ASSIGNMENT.test(first.text)) {
      const raw = first.raw.startsWith("NODE_OPTIONS=") ? withOurLoader(first.raw) : first.raw;
      this.#hasOurLoader ||= raw.includes(REGISTER);
      const others = after(1);
      // The tsconfig that was for another loader is now for ours.
      const isForOurs = others.some(({ text }) => text.includes(REGISTER));
      return [
        replacing([first], isForOurs ? raw.replace(/^(TS_NODE_PROJECT|TSX_TSCONFIG_PATH)=/, "HEDDLE_TSCONFIG=") : raw),
        ...others,
      ];
    }
    if (first.text === "cd" && second) this.cwd = resolveIn(this.cwd, second.text);
    if (SHELLS.test(first.text)) return words.slice(1).flatMap((word) => this.#nested(word));
    if (MANAGERS.test(first.text)) return this.#underManager(words, start);
    if (PREFIXES.test(first.text)) {
      const starts = (word: Word): boolean =>
        isTool(word) || [ASSIGNMENT, MANAGERS, PREFIXES].some((each) => each.test(word.text));
      return after(words.findIndex((word, index) => index > 0 && starts(word)));
    }
    if (!isTool(first)) return after(words.findIndex(({ text }) => text === "--") + 1 || -1);
    return this.#run([first], second ? [second, ...rest] : [], start);
  }

  #underManager(words: readonly Word[], start: number): Splice[] {
    const [manager, ...args] = words as [Word, ...Word[]];
    const valued = ["-p", "--package", "--filter", "-F", "-w", "--workspace", "-C", "--dir"];
    const [verb, next] = readArguments(args, valued).operands;
    const isExec = /^(exec|dlx)$/.test(verb?.text ?? "");
    const tool = isExec || (manager.text === "yarn" && verb?.text === "run") ? next : verb;
    const isScript =
      !isExec &&
      !manager.text.endsWith("x") &&
      (manager.text === "npm" || this.pkg.manifest?.nodeAt("scripts", tool?.text ?? ""));
    if (!tool || isScript) return [];
    const index = words.indexOf(tool);
    // `npx node` would fetch a package of that name, and a script finds a tool without it.
    const isNeeded = isExec || !RULES.has(toolOf(tool)) || tool.text === "node";
    return isNeeded
      ? this.command(words.slice(index), start)
      : this.#run(words.slice(0, index + 1), words.slice(index + 1), start);
  }

  #run(head: readonly Word[], args: readonly Word[], start: number): Splice[] {
    const { pkg, name, cwd } = this;
    const tool = toolOf(head.at(-1) as Word);
    const [file] = tool === "node" ? readArguments(args, NODE_VALUED, true).operands : [];
    if (file?.text.includes("node_modules/") && RULES.has(toolOf(file))) {
      const splices = this.#run([file], args.slice(args.indexOf(file) + 1), start);
      // A tool that gives way to Heddle's command takes its `node` with it.
      return splices.map((each) =>
        each.start === file.start && each.end ? { ...each, start: head[0]?.start ?? 0 } : each,
      );
    }
    if (this.#hasOurLoader && /^(node|mocha)$/.test(tool)) {
      if (file) pkg.entries.add(resolveIn(cwd, file.text));
      return [];
    }
    const command: Command = {
      ...{ pkg, script: name, cwd, start, tool, head, args },
      nested: (word) => this.#nested(word),
      refuse: (reason, ...edit) => {
        pkg.edits.leave(this.#file, `in "${name}", ${reason}`, [`In place of \`${this.#text}\`:`, ...edit]);
        return [];
      },
    };
    return tool === "nodemon" ? nodemon(command, this) : (RULES.get(tool)?.(command) ?? []);
  }

  #nested(word: Word | undefined): Splice[] {
    const [, opening, , script] = /^((?:-[\w-]+=)?(["']))(.*)\2$/s.exec(word?.raw ?? "") ?? [];
    if (!word || !opening || !script) return [];
    const shift = word.start + opening.length;
    return this.#splices(script).map(({ start, end = start, text }) => ({
      start: start + shift,
      end: end + shift,
      text,
    }));
  }
}
