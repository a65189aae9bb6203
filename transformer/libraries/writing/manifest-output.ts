// A project's manifest, ready to be written.
import type { Toolchain } from "../../compiler/toolchain.js";
import { Problems } from "../../diagnostics/problems.js";
import { cached, unique } from "../../model/collections.js";
import type { NameIndex } from "../../model/name-index.js";
import { superclassChain, type TypeDeclaration } from "../../model/types.js";
import type { WeavePlan } from "../../plan/plan.js";
import { PointcutResolver } from "../../pointcut/resolve.js";
import type { Scan } from "../../scan/scan.js";
import { MANIFEST_FILE } from "../format/manifest.js";
import { printManifest } from "../format/parse-and-print.js";
import type { Exported } from "./exported.js";
import { ManifestBuilder, type Written } from "./manifest-builder.js";

export interface ManifestOutput {
  readonly file: string;
  /** Undefined if the project has nothing to export, so that there must be no such file. */
  readonly text: string | undefined;
  /** What it says of each source file. */
  readonly parts: ReadonlyMap<string, string>;
  /** The source file that answers for which files are in it, since one that has been deleted cannot. */
  readonly anchor: string | undefined;
}

/** Undefined for a project that emits no declarations. */
export function manifestOutputOf(
  ts: Toolchain,
  scan: Scan,
  exported: Exported,
  plan: WeavePlan,
): ManifestOutput | undefined {
  const { world, tables } = scan;
  if (!exported.emitsDeclarations) return undefined;
  const applied = new Set(plan.aspects.flatMap(({ declaration }) => superclassChain(declaration)));
  // Planning never looked at the advice of an abstract aspect that only other projects extend.
  const problemsOf = ({ owner }: Written): Problems =>
    !applied.has(owner) && exported.isLibrary ? tables.problems : new Problems();
  const record = (written: Written): Map<string, TypeDeclaration[]> => recordNames(world, written, problemsOf(written));
  const manifest = exported.hasManifest ? new ManifestBuilder(ts, scan, exported, record).build() : undefined;
  const firstMarked = world.markedClasses.find(({ declaration }) => declaration.origin === "program");
  const sourceOf = ({ file }: { file: string }): string | undefined =>
    exported.outputs().sourceOf(`${exported.outputs().manifestFolder}/${file}`);
  return {
    parts: new Map(manifest?.modules.map((module) => [sourceOf(module) ?? module.file, JSON.stringify(module)])),
    file: `${exported.outputs().manifestFolder}/${MANIFEST_FILE}`,
    text: manifest && printManifest(manifest),
    anchor: firstMarked?.declaration.span.file ?? world.modules[0]?.file,
  };
}

/** Resolves the text once more, under a scope of its own so that the named pointcuts it uses are left out. */
function recordNames(world: Scan["world"], written: Written, problems: Problems): Map<string, TypeDeclaration[]> {
  const { text, owner, name, formals, outcome } = written;
  const found = new Map<string, TypeDeclaration[]>();
  const scope = `${text.scope}#`;
  const names: NameIndex = {
    ...world.names,
    inFile: (segments, file) => world.names.inFile(segments, file === scope ? text.scope : file),
    intercept(segments, from, search) {
      if (from !== scope) return world.names.intercept?.(segments, from, search) ?? search();
      const declarations = search();
      const key = segments.join(".");
      if (declarations.length) found.set(key, unique([...cached(found, key, () => []), ...declarations]));
      return declarations;
    },
  };
  const resolver = new PointcutResolver({ ...world, names }, problems);
  const label = name ? `${owner.name}.${name}` : owner.name;
  if (formals) resolver.resolve({ ...text, scope }, { label, owner, aspect: undefined, formals, outcome });
  else resolver.resolveTypePattern({ ...text, scope });
  return found;
}
