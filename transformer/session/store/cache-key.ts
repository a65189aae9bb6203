// All that an answer in the cache rests on but the disk, which facts cover.
import { inspect } from "node:util";
import { hash, weaverHash } from "../disk/hash.js";
import { normalize } from "../../weaver/host-paths.js";
import type { WorkspaceSettings } from "../workspace/workspace.js";

/** `adaptation` stands for the settings' `adapt`. A compiler that Heddle finds itself is known by its package.json. */
export function keyOf(
  { folder, tsconfig, options, entry, specifiers, conditions, ts }: WorkspaceSettings,
  adaptation: string,
): string {
  // Messages name files from the working folder, and not every runtime can load every compiler.
  const runtime = [process.cwd(), process.versions.node, process.versions.bun, process.features.require_module];
  const all = [runtime, adaptation, normalize(folder), tsconfig, options, entry, specifiers, conditions, ts?.version];
  return hash([weaverHash(), inspect(all, { depth: null, maxArrayLength: null, maxStringLength: null })]);
}
