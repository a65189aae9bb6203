import { parseArgs } from "node:util";

/** Those by which this process chooses in a package's `imports` and `exports`. require() has no hook that tells them. */
export function nodeConditions(): string[] {
  const fromEnvironment = (process.env.NODE_OPTIONS ?? "").replaceAll('"', "").split(/\s+/);
  const { values } = parseArgs({
    args: [...fromEnvironment, ...process.execArgv],
    options: { conditions: { type: "string", short: "C", multiple: true } },
    strict: false,
  });
  return ["node", ...(values.conditions ?? []).map(String)];
}
