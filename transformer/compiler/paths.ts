// Paths as the compiler writes them, with forward slashes. A path's own shape says whether Windows's rules apply, so
// this works the same on every machine. Tools on Windows disagree about case, above all a drive letter's: compare
// paths with these functions, and not as text.
import { posix, win32 } from "node:path";
import { reachable } from "../model/collections.js";

/** A drive, or a server and its share. */
const WINDOWS_ROOT = /^(?:[a-z]:(?=\/|$)|\/\/[^/]+\/[^/]+)/i;

/** Absolute, of POSIX, and with nothing to resolve. Nearly all are, and a large build handles millions. */
const PLAIN = /^(?:\/[^/\\.][^/\\]*)+$/;

export function slashed(path: string): string {
  if (!path.includes("\\") && !path.startsWith("//")) return path;
  // `\\?\` only lifts the limit on a path's length.
  return path.replaceAll("\\", "/").replace(/^\/\/\?\/(UNC\/)?/, (_, share?: string) => (share ? "//" : ""));
}

/** Empty for a POSIX path. */
const rootOf = (path: string): string => WINDOWS_ROOT.exec(slashed(path))?.[0] ?? "";

/** `path` as seen from `folder`, with no `.` or `..`, and no slash at its end unless it is `/` or a drive. */
export function resolveIn(folder: string, path: string): string {
  if (PLAIN.test(path) && !rootOf(folder)) return path;
  const given = slashed(path);
  const whole = rootOf(given) ? given : given.startsWith("/") ? rootOf(folder) + given : `${slashed(folder)}/${given}`;
  // Below the folder `/`, the two slashes are no server's.
  const root = rootOf(given) || rootOf(folder);
  const rest = posix.normalize(whole.slice(root.length) || "/").replace(/(.)\/$/, "$1");
  return rest === "/" && root.startsWith("//") ? root : root + rest;
}

/** A root is its own folder. */
export function folderOf(path: string): string {
  const root = rootOf(path);
  const folder = posix.dirname(slashed(path).slice(root.length) || "/");
  return folder === "/" && root.startsWith("//") ? root : root + folder;
}

/** The folder, then each one above it. */
export function foldersUp(folder: string): string[] {
  return [...reachable([folder], (each) => [folderOf(each)])];
}

/** `path` in the folder, then in each one above it. */
export function pathsUp(folder: string, path: string): string[] {
  return foldersUp(folder).map((each) => resolveIn(each, path));
}

/** The same for every spelling of an absolute path. */
export function pathKey(path: string): string {
  return rootOf(path) ? slashed(path).toLowerCase() : path;
}

export function isSamePath(left: string | undefined, right: string | undefined): boolean {
  return left !== undefined && right !== undefined && pathKey(left) === pathKey(right);
}

/** No relative path leads to another drive or share, so then this is `to` itself. */
export function relative(from: string, to: string): string {
  if (rootOf(from).toLowerCase() !== rootOf(to).toLowerCase()) return slashed(to);
  if (to.startsWith(`${from}/`) && PLAIN.test(to)) return to.slice(from.length + 1);
  // The slashes keep the current folder out of it.
  if (!rootOf(from)) return posix.relative(`/${from}`, `/${to}`);
  return slashed(win32.relative(`${slashed(from)}/`, `${slashed(to)}/`));
}

/** A folder is inside itself. */
export function isInside(folder: string, path: string): boolean {
  return `${pathKey(path)}/`.startsWith(pathKey(folder).replace(/\/?$/, "/"));
}

/** How a file in `folder` would import `path`. */
export function specifierFrom(folder: string, path: string): string {
  const route = relative(folder, path);
  return route.startsWith("../") || rootOf(route) ? route : `./${route}`;
}

/** The deepest folder that holds them all, if they share a root. */
export function commonFolder(folders: readonly string[]): string | undefined {
  const [first] = folders;
  const candidates = first === undefined ? [] : foldersUp(first);
  return candidates.find((candidate) => folders.every((folder) => isInside(candidate, folder)));
}

/** `a.d.ts`, `a.d.mts`, or `a.d.css.ts`. */
export function isDeclarationName(path: string): boolean {
  return /\.d(\.[^./]+)?\.[cm]?ts$/.test(path);
}
