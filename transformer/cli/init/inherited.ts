// Follows `extends` without a compiler, since `init` must work before a usable one is installed.
import { createRequire } from "node:module";
import path from "node:path";
import { getNodeValue, type Node } from "jsonc-parser";
import { CONFIG_PROBLEMS } from "../../diagnostics/command-messages.js";
import { isFile } from "../files.js";
import { JsoncFile, property } from "./jsonc-file.js";

export interface Setting {
  readonly value: unknown;
  readonly file: string;
}

/** A compiler option as the configs that `config` extends leave it. Of several, the last to set it wins. */
export function inheritedOption(config: JsoncFile, name: string, trail: readonly string[] = []): Setting | undefined {
  const bases = property(config.root, "extends");
  for (const node of bases?.type === "array" ? (bases.children ?? []).toReversed() : bases ? [bases] : []) {
    const file = resolveBase(config, node);
    if ([...trail, config.path].includes(file)) config.refuse(node, CONFIG_PROBLEMS.extendsItself);
    const found = effectiveOption(new JsoncFile(file), name, [...trail, config.path]);
    if (found) return found;
  }
  return undefined;
}

export function effectiveOption(config: JsoncFile, name: string, trail: readonly string[] = []): Setting | undefined {
  const own = property(property(config.root, "compilerOptions"), name);
  return own ? { value: getNodeValue(own), file: config.path } : inheritedOption(config, name, trail);
}

function resolveBase(config: JsoncFile, node: Node): string {
  if (node.type !== "string") config.refuse(node, CONFIG_PROBLEMS.shape('"extends"', "a string, or an array of them"));
  const name = (node.value as string).replaceAll("\\", "/");
  const isPath = /^\.\.?\//.test(name) || path.isAbsolute(name);
  const file = path.resolve(path.dirname(config.path), name);
  const found = isPath ? [file, `${file}.json`].find(isFile) : inPackage(name, config.path);
  return found ?? config.refuse(node, CONFIG_PROBLEMS.missingBase(name));
}

function inPackage(name: string, from: string): string | undefined {
  const require = createRequire(from);
  const resolve = (specifier: string): string | undefined => {
    try {
      return require.resolve(specifier);
    } catch {
      return undefined;
    }
  };
  const manifest = resolve(`${name}/package.json`);
  const named: unknown = manifest && property(new JsoncFile(manifest).root, "tsconfig")?.value;
  const candidates = [name, `${name}.json`, ...(typeof named === "string" ? [`${name}/${named}`] : [])];
  return [...candidates, `${name}/tsconfig.json`].map(resolve).find((file) => file?.endsWith(".json"));
}
