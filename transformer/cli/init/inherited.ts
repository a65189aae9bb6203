// Follows `extends` without a compiler, which would not see the edits that are yet to be saved.
import { getNodeValue, type Node } from "jsonc-parser";
import { baseConfigOf } from "../../compiler/config-chain.js";
import { CONFIG_PROBLEMS } from "../../diagnostics/command-messages.js";
import type { Edits } from "./files/edits.js";
import { type JsoncFile, property } from "./files/jsonc-file.js";

export interface Setting {
  readonly value: unknown;
  readonly file: string;
}

/** A compiler option as the configs that `config` extends leave it. Of several, the last to set it wins. */
export function inheritedOption(
  edits: Edits,
  config: JsoncFile,
  name: string,
  trail: readonly string[] = [],
): Setting | undefined {
  const bases = property(config.root, "extends");
  for (const node of bases?.type === "array" ? (bases.children ?? []).toReversed() : bases ? [bases] : []) {
    const file = resolveBase(config, node);
    if ([...trail, config.path].includes(file)) config.refuse(node, CONFIG_PROBLEMS.extendsItself);
    const found = effectiveOption(edits, edits.json(file), name, [...trail, config.path]);
    if (found) return found;
  }
  return undefined;
}

export function effectiveOption(
  edits: Edits,
  config: JsoncFile,
  name: string,
  trail: readonly string[] = [],
): Setting | undefined {
  const own = property(property(config.root, "compilerOptions"), name);
  return own ? { value: getNodeValue(own), file: config.path } : inheritedOption(edits, config, name, trail);
}

function resolveBase(config: JsoncFile, node: Node): string {
  if (node.type !== "string") config.refuse(node, CONFIG_PROBLEMS.shape('"extends"', "a string, or an array of them"));
  const name = node.value as string;
  return (
    baseConfigOf(config.path, name) ?? config.refuse(node, CONFIG_PROBLEMS.missingBase(name.replaceAll("\\", "/")))
  );
}
