// A program knows a source by the path that tsconfig or an import gives it. Hosts follow symbolic links first.
import { exists, realPath } from "./disk-reads.js";
import { isSamePath, pathKey } from "./paths.js";

export function isBehindLink(file: string): boolean {
  return exists(file) && !isSamePath(realPath(file), file);
}

/** Those of `files` that are reached through a link, by the `pathKey` of where it leads. */
export function byLinkTarget(files: readonly string[]): Map<string, string> {
  return new Map(files.filter(isBehindLink).map((file) => [pathKey(realPath(file)), file]));
}
