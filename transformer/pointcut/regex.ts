import type * as Re2 from "re2js";

/**
 * Matches whole names in linear time, so that no expression can hang a build.
 * @throws if `source` is not valid
 */
export function compileRegex(source: string): (name: string) => boolean {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- large, and most builds never need it
  const { RE2JS } = require("re2js") as typeof Re2;
  const compiled = RE2JS.compile(source);
  return (name) => compiled.matches(name);
}
