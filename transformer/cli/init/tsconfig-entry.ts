// Heddle's entry in a tsconfig's `plugins`.
import { getNodeValue, type Node } from "jsonc-parser";
import { shown } from "../files.js";
import type { Edits } from "./files/edits.js";
import { inline, type JsoncFile, property } from "./files/jsonc-file.js";
import { effectiveOption, inheritedOption } from "./inherited.js";

/** ts-patch reads the first two keys and the editor the third. */
const ENTRY = { transform: "heddle/transformer", transformProgram: true, name: "heddle/editor" } as const;

type Plugin = Partial<Record<keyof typeof ENTRY, unknown>> | null;

const isOurs = (plugin: Plugin): boolean => plugin?.transform === ENTRY.transform;
const isEditor = (plugin: Plugin): boolean => plugin?.name === ENTRY.name;

/** Says so if the entry was there already. */
export function addEntry(edits: Edits, config: JsoncFile): string | undefined {
  const name = shown(config.path);
  const options = config.expect(property(config.root, "compilerOptions"), "object", '"compilerOptions"');
  const plugins = (): Node | undefined =>
    config.expect(property(property(config.root, "compilerOptions"), "plugins"), "array", '"plugins"');
  const own = plugins();
  if (own && (getNodeValue(own) as Plugin[]).some(isOurs)) {
    complete(config, () => plugins() as Node);
    if (plugins()?.length === own.length) return `${name} already has Heddle's entry.`;
    return void edits.did(config.path, "completed Heddle's entry");
  }

  // A tsconfig's own `plugins` replaces the one that it inherits, so what was inherited must be written out.
  const base = inheritedOption(edits, config, "plugins");
  const inherited = (Array.isArray(base?.value) ? base.value : []) as Plugin[];
  if (!own && base && inherited.some(isOurs)) return `${name} already has Heddle's entry, from ${shown(base.file)}.`;
  if (own) config.append(own, inline(entryBeside(getNodeValue(own) as Plugin[], inherited.find(isOurs))));
  else {
    const added = `"plugins": ${inline([...inherited, entryBeside(inherited)])}`;
    config.append(options ?? config.root, options ? added : `"compilerOptions": { ${added} }`);
  }
  const copied = !own && base && inherited.length ? `, with a copy of the plugins in ${shown(base.file)}` : "";
  return void edits.did(config.path, `added Heddle's entry${copied}`);
}

/** The editor would load the plugin once for each entry that names it. */
function entryBeside(plugins: readonly Plugin[], options?: Plugin): Plugin {
  return { ...ENTRY, ...options, ...(plugins.some(isEditor) && { name: undefined }) };
}

/** Adds the keys that an entry written by hand lacks. It changes none that are there. */
function complete(config: JsoncFile, plugins: () => Node): void {
  const values = getNodeValue(plugins()) as Plugin[];
  const index = values.findIndex(isOurs);
  for (const [key, value] of Object.entries(entryBeside(values) ?? {})) {
    const entry = plugins().children?.[index] as Node;
    if (value !== undefined && !property(entry, key)) config.append(entry, `"${key}": ${inline(value)}`);
  }
}

/** Gives the entry that `config` has, or inherits, an option that it lacks. */
export function addOption(edits: Edits, config: JsoncFile, key: string, valueIn: (owner: string) => string): void {
  const owner = edits.json(effectiveOption(edits, config, "plugins")?.file ?? config.path);
  const entry = owner
    .nodeAt("compilerOptions", "plugins")
    ?.children?.find((each) => isOurs(getNodeValue(each) as Plugin));
  if (!entry || property(entry, key)) return;
  const option = `${inline(key)}: ${inline(valueIn(owner.path))}`;
  owner.append(entry, option);
  edits.did(owner.path, `added ${option} to Heddle's entry`);
}
