// Heddle's entry in a tsconfig's `plugins`.
import { getNodeValue, type Node } from "jsonc-parser";
import { shown } from "../files.js";
import type { Edits } from "./files/edits.js";
import { inline, type JsoncFile, property } from "./files/jsonc-file.js";
import { effectiveOption, inheritedOption } from "./inherited.js";

const ENTRY = { transform: "heddle/transformer", transformProgram: true } as const;
/** The plugin for tsserver that earlier releases had. */
const OLD_PLUGIN = "heddle/editor";

type Plugin = Partial<Record<keyof typeof ENTRY | "name", unknown>> | null;

const isOurs = (plugin: Plugin): boolean => plugin?.transform === ENTRY.transform;

/** Says so if the entry was there already. */
export function addEntry(edits: Edits, config: JsoncFile): string | undefined {
  const name = shown(config.path);
  removeOldPlugin(edits, config);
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
  if (own) config.append(own, inline({ ...ENTRY, ...inherited.find(isOurs) }));
  else {
    const added = `"plugins": ${inline([...inherited, ENTRY])}`;
    config.append(options ?? config.root, options ? added : `"compilerOptions": { ${added} }`);
  }
  const copied = !own && base && inherited.length ? `, with a copy of the plugins in ${shown(base.file)}` : "";
  return void edits.did(config.path, `added Heddle's entry${copied}`);
}

/** From the tsconfig, and from the project's own that it extends. */
function removeOldPlugin(edits: Edits, config: JsoncFile): void {
  const files = [config.path, inheritedOption(edits, config, "plugins")?.file ?? config.path];
  for (const owner of files.filter((file) => !file.includes("/node_modules/")).map((file) => edits.json(file))) {
    const find = (): Node | undefined =>
      owner
        .nodeAt("compilerOptions", "plugins")
        ?.children?.find((each) => property(each, "name")?.value === OLD_PLUGIN);
    if (find()) edits.did(owner.path, `removed "${OLD_PLUGIN}", which 'heddle lsp' replaces`);
    for (let entry; (entry = find());)
      owner.removeNode(property(entry, "transform") ? (property(entry, "name")?.parent as Node) : entry);
  }
}

/** Adds the keys that an entry written by hand lacks. It changes none that are there. */
function complete(config: JsoncFile, plugins: () => Node): void {
  const values = getNodeValue(plugins()) as Plugin[];
  const index = values.findIndex(isOurs);
  for (const [key, value] of Object.entries(ENTRY)) {
    const entry = plugins().children?.[index] as Node;
    if (!property(entry, key)) config.append(entry, `"${key}": ${inline(value)}`);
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
