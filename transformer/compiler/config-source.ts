// Finds where a plugin option is written, so that a mistake in tsconfig is reported like any other.
import type ts from "typescript";
import { once } from "../model/collections.js";
import type { Span } from "../model/source.js";
import type { Compiler } from "./api.js";
import { configFilesOf } from "./internals.js";
import { gather } from "./syntax.js";

export class ConfigSource {
  readonly #files: () => readonly ts.SourceFile[];

  constructor(
    private readonly ts: Compiler,
    options: ts.CompilerOptions,
  ) {
    this.#files = once(() =>
      configFilesOf(options).map((file) => ts.readJsonConfigFile(file, (path) => ts.sys.readFile(path))),
    );
  }

  file(name: string): ts.SourceFile | undefined {
    return this.#files().find(({ fileName }) => fileName === name);
  }

  /** The key `name` under `plugins` or, given `value`, the first string beneath it that says so. */
  span(name: string, value?: string): Span | undefined {
    const found = this.find(name, value);
    if (!found) return undefined;
    const start = found.literal.getStart(found.file);
    return { file: found.file.fileName, start, length: found.literal.end - start };
  }

  find(name: string, value?: string): { file: ts.SourceFile; literal: ts.Node } | undefined {
    const { ts } = this;
    const says = (node: ts.Node, text?: string): boolean => ts.isStringLiteral(node) && node.text === text;
    const properties = (root: ts.Node, key: string): ts.PropertyAssignment[] =>
      gather(ts, root, (node) => ts.isPropertyAssignment(node) && says(node.name, key) && node);
    for (const file of this.#files()) {
      const keys = properties(file, "plugins").flatMap((plugins) => properties(plugins.initializer, name));
      const values = keys.flatMap((key) => gather(ts, key.initializer, (node) => says(node, value) && node));
      const literal = values[0] ?? keys[0]?.name;
      if (literal) return { file, literal };
    }
    return undefined;
  }
}
