// The processes under a server. This reads /proc, so it needs Linux.
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { treeOf } from "../../bench/process-tree.mjs";

/** Its planner, then the compiler's if there is one. */
export const descendantsOf = ({ pid }) => treeOf(pid).slice(1).map(Number);

function isRunning(pid) {
  try {
    return !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

/** There is no event for the end of another's child. */
export async function untilEnded(pids) {
  while (pids.some(isRunning)) await sleep(20);
}
