import { basename, isAbsolute, relative, resolve, sep } from "node:path";

export const TYPESCRIPT_FILE = /\.(?:[cm]?ts|tsx)$/;
export const SCRIPT_FILE = /\.(?:[cm]?[jt]s|[jt]sx)$/;

/** Absolute and with forward slashes, as the compiler names files. */
export function normalize(path: string): string {
  return resolve(path).replaceAll(sep, "/");
}

/** Whether the path could be a project's own source: a script that is neither a declaration nor installed. */
export function isSource(path: string): boolean {
  return SCRIPT_FILE.test(path) && !/\.d\.[cm]?ts$/.test(basename(path)) && !/[\\/]node_modules[\\/]/.test(path);
}

export function isTypeScriptSource(path: string): boolean {
  return TYPESCRIPT_FILE.test(path) && isSource(path);
}

export function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route.split(sep)[0] !== ".." && !isAbsolute(route);
}

/** The child of `folder` that holds `path`, or undefined if `path` is directly in it or outside it. */
export function topFolder(folder: string, path: string): string | undefined {
  const [first, ...rest] = relative(folder, path).split(sep);
  return rest.length && isInside(folder, path) ? normalize(`${folder}/${first}`) : undefined;
}

/** For messages. */
export function shown(path: string): string {
  return relative(process.cwd(), path).replaceAll(sep, "/");
}

/** The compiler drops a byte order mark, and other readers keep it. */
export function isSameText(left: string, right: string): boolean {
  return left.replace(/^\uFEFF/, "") === right.replace(/^\uFEFF/, "");
}
