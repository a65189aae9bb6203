// `heddle init`
import path from "node:path";
import { getNodeValue, type Node } from "jsonc-parser";
import { EXIT, type ExitCode } from "../failure.js";
import { findConfig, shown } from "../files.js";
import { printLines } from "../terminal.js";
import type { ProjectOption } from "../workspace.js";
import { inheritedOption } from "./inherited.js";
import { inline, JsoncFile, property } from "./jsonc-file.js";
import { nextSteps } from "./next-steps.js";
import { addPatchToPrepare, nearestManifest } from "./prepare-script.js";

export interface InitOptions extends ProjectOption {
  readonly tsPatch?: boolean;
}

/** ts-patch reads the first two keys and the editor the third. */
const ENTRY = { transform: "heddle/transformer", transformProgram: true, name: "heddle/editor" } as const;

type Plugin = Partial<Record<keyof typeof ENTRY, unknown>> | null;

const isOurs = (plugin: Plugin): boolean => plugin?.transform === ENTRY.transform;
const isEditor = (plugin: Plugin): boolean => plugin?.name === ENTRY.name;

export function init({ project, tsPatch }: InitOptions): ExitCode {
  const root = findConfig(project);
  const configs = configsWithSources(root, new Set());
  // Every file is edited before any is saved, so that a fault in one leaves all as they were.
  const reports = configs.map(addEntry);
  const manifests = tsPatch ? [nearestManifest(path.dirname(root))] : [];
  reports.push(...manifests.map(addPatchToPrepare));
  for (const file of [...configs, ...manifests]) if (file.isChanged) file.save();
  printLines([...reports, "", "Next:", ...nextSteps(configs, path.dirname(root)).map((step) => `  - ${step}`)]);
  return EXIT.ok;
}

/** The options of a tsconfig that only lists references apply to no file. */
function configsWithSources(file: string, seen: Set<string>): JsoncFile[] {
  if (seen.has(file)) return [];
  seen.add(file);
  const config = new JsoncFile(file);
  const [files, include, references] = ["files", "include", "references"].map(
    (key) => property(config.root, key)?.children,
  );
  if (!references?.length || !(files ?? include) || files?.length || include?.length) return [config];
  return references.flatMap((reference) => {
    const target = path.resolve(path.dirname(file), String(property(reference, "path")?.value));
    return configsWithSources(findConfig(target), seen);
  });
}

function addEntry(config: JsoncFile): string {
  const name = shown(config.path);
  const options = config.expect(property(config.root, "compilerOptions"), "object", '"compilerOptions"');
  const plugins = (): Node | undefined =>
    config.expect(property(property(config.root, "compilerOptions"), "plugins"), "array", '"plugins"');
  const own = plugins();
  if (own && (getNodeValue(own) as Plugin[]).some(isOurs)) {
    complete(config, () => plugins() as Node);
    return config.isChanged ? `Updated Heddle's entry in ${name}.` : `${name} already has Heddle's entry.`;
  }

  // A tsconfig's own `plugins` replaces the one that it inherits, so what was inherited must be written out.
  const base = inheritedOption(config, "plugins");
  const inherited = (Array.isArray(base?.value) ? base.value : []) as Plugin[];
  if (!own && base && inherited.some(isOurs)) return `${name} already has Heddle's entry, from ${shown(base.file)}.`;
  if (own) config.append(own, inline(entryBeside(getNodeValue(own) as Plugin[], inherited.find(isOurs))));
  else {
    const added = `"plugins": ${inline([...inherited, entryBeside(inherited)])}`;
    config.append(options ?? config.root, options ? added : `"compilerOptions": { ${added} }`);
  }
  const copied = !own && base && inherited.length ? `, with a copy of the plugins in ${shown(base.file)}` : "";
  return `Added Heddle to ${name}${copied}.`;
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
