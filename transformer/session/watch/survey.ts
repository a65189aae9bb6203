// Whether a host's last build is out of date. It needs no session, so another process can tell.
import { compilerOptionIn, configChain } from "../../compiler/config-chain.js";
import { excludesIn, includesIn, isCovered } from "../../compiler/config-patterns.js";
import type { Fact } from "../../compiler/disk-reads.js";
import { SCRIPT_FILE, TYPESCRIPT_FILE } from "../../weaver/host-paths.js";
import { factChecker, newEntries, outcomeOf } from "../disk/facts.js";

/** What the build rests on. */
export interface Basis {
  readonly facts: readonly Fact[];
  /** The tsconfigs that a new file might join. */
  readonly configs: readonly string[];
}

/** A build or a running program may well write data and folders among the sources, so a new one of those is only followed. */
export function survey(basis: Basis, isOutput?: (path: string) => boolean): { isStale: boolean; facts: Fact[] } {
  const holds = factChecker();
  const facts = basis.facts.filter(([, path]) => !isOutput?.(path));
  let isStale = false;
  for (const fact of facts) {
    const [kind, path] = fact;
    if (holds(fact) || (kind === "target" && !outcomeOf(kind, path))) continue;
    if (kind !== "entries") isStale = true;
    else
      for (const [type, entry] of newEntries(fact)) {
        if (type === "folder") facts.push(["entries", entry, ""]);
        else isStale ||= !isOutput?.(entry) && basis.configs.some((config) => wouldJoin(config, entry));
      }
  }
  return { isStale, facts };
}

function wouldJoin(config: string, file: string): boolean {
  if (!SCRIPT_FILE.test(file) || file.includes("/node_modules/")) return false;
  const chain = configChain(config);
  const isRead = TYPESCRIPT_FILE.test(file) || ["allowJs", "checkJs"].some((name) => compilerOptionIn(chain, name));
  return isRead && isCovered(includesIn(chain), file) && !isCovered(excludesIn(chain), file);
}
