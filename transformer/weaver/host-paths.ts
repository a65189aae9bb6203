import { basename } from "node:path";
import { decodeText } from "../compiler/encoding.js";
import { isInside, relative, resolveIn, slashed } from "../compiler/paths.js";

export const TYPESCRIPT_FILE = /\.(?:[cm]?ts|tsx)$/;
export const SCRIPT_FILE = /\.(?:[cm]?[jt]s|[jt]sx)$/;

/** Absolute and with forward slashes, as the compiler names files. */
export function normalize(path: string): string {
  return resolveIn(process.cwd(), path);
}

/** Whether the path could be a project's own source: a script that is neither a declaration nor installed. */
export function isSource(path: string): boolean {
  return SCRIPT_FILE.test(path) && !/\.d\.[cm]?ts$/.test(basename(path)) && !/[\\/]node_modules[\\/]/.test(path);
}

const WEAVER = resolveIn(__dirname, "../..");

/** For a runtime's hooks, which see the weaver load when it is first needed. A linked Heddle is outside node_modules. */
export function mayCompile(path: string): boolean {
  return isSource(path) && !isInside(WEAVER, slashed(path));
}

export function isTypeScriptSource(path: string): boolean {
  return TYPESCRIPT_FILE.test(path) && isSource(path);
}

/** The child of `folder` that holds `path`, or undefined if `path` is directly in it or outside it. */
export function topFolder(folder: string, path: string): string | undefined {
  const [first, ...rest] = relative(folder, path).split("/");
  return rest.length && isInside(folder, path) ? resolveIn(folder, `${first}`) : undefined;
}

/** For messages. */
export function shown(path: string): string {
  return relative(process.cwd(), normalize(path));
}

/** The compiler drops a byte order mark, and other readers keep it. */
export function isSameText(left: string, right: string): boolean {
  // Readers differ in how many characters they make of bytes that are not UTF-8.
  const read = (text: string): string => decodeText(Buffer.from(text)).replace(/\uFFFD+/g, "\uFFFD");
  return left === right || read(left) === read(right);
}
