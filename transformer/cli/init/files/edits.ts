// The files that `init` has open. It edits them all in memory first, which is also how `check` and `--dry-run` work.
import { isFile } from "../../../compiler/config-chain.js";
import { pathKey } from "../../../compiler/paths.js";
import { cached } from "../../../model/collections.js";
import { normalize } from "../../../weaver/host-paths.js";
import { JsoncFile } from "./jsonc-file.js";
import { TextFile } from "./text-file.js";

/** An edit that was made, or with `edit`, one that is left to the user. */
export interface Step {
  readonly file: string;
  /** What was done, or why it was not. */
  readonly text: string;
  readonly edit?: string;
}

export class Edits {
  readonly steps: Step[] = [];
  readonly notes = new Set<string>();
  readonly #files = new Map<string, TextFile>();

  get changed(): TextFile[] {
    return [...this.#files.values()].filter(({ isChanged }) => isChanged);
  }

  exists(path: string): boolean {
    return isFile(path) || !!this.#files.get(pathKey(normalize(path)))?.isChanged;
  }

  text(path: string): TextFile {
    return cached(this.#files, pathKey(normalize(path)), () => new TextFile(normalize(path)));
  }

  json(path: string): JsoncFile {
    return new JsoncFile(this.text(path));
  }

  create(path: string, lines: readonly string[], purpose: string): void {
    this.text(path).text = `${lines.join("\n")}\n`;
    this.did(path, `written, ${purpose}`);
  }

  did(file: string, text: string): void {
    this.steps.push({ file: normalize(file), text });
  }

  leave(file: string, reason: string, edit: readonly string[]): void {
    this.steps.push({ file: normalize(file), text: reason, edit: edit.map((line) => `    ${line}`).join("\n") });
  }
}
