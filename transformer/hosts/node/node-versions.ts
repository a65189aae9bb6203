/** For each line of Node before 26, the first minor and patch version whose `module.registerHooks` can be used. */
const FIRST_SOUND: Readonly<Record<number, readonly [number, number]>> = { 22: [22, 3], 24: [11, 1], 25: [1, 0] };

/**
 * In earlier versions, any load hook takes `require.cache` and `require.extensions` away from CommonJS that an ES
 * module imports, and crashes beside another tool's `module.register`.
 */
export function hasSoundSyncHooks(version: string): boolean {
  const [major = 0, minor = 0, patch = 0] = version.split(".").map((part) => Number.parseInt(part));
  const first = FIRST_SOUND[major];
  return first ? minor > first[0] || (minor === first[0] && patch >= first[1]) : major >= 26;
}
