// Tells each file which of its calls may go to a throttled method, so that emit can mark those that nothing awaits.
import { unique } from "../../model/collections.js";
import type { Shadow } from "../../model/shadows.js";
import { type Member, overriddenBy } from "../../model/types.js";
import type { SiteFacts } from "../file-plan.js";
import type { FilePlanner } from "../file-planner.js";
import type { Selection } from "../selection.js";

/** A call has an object of its own for its member. */
function keyOf({ owner, name }: Member): string {
  return `${owner.id} ${name}`;
}

export function planThrottledCalls(
  facts: ReadonlyMap<Shadow, SiteFacts>,
  { modules }: Selection,
  files: FilePlanner,
): void {
  const throttled = [...facts].flatMap(([shadow, { marksAwaits }]) => (marksAwaits ? [shadow] : []));
  // A call that gives no promise is over before its caller goes on.
  const isPromised = ({ completion }: Shadow): boolean => completion === "async" || completion === "promise";
  const immediate = new Set(throttled.filter((each) => !isPromised(each)).map(({ member }) => member.name));
  const members = throttled.map(({ member }) => member).filter(({ name }) => !immediate.has(name));
  if (!members.length) return;
  const callees = new Set([...members, ...members.flatMap((each) => overriddenBy(each))].map(keyOf));
  const wanted = unique(members.map(({ name }) => name)).map((name) => ({ kind: "call", name: [name] }) as const);
  for (const module of modules.filter(({ format }) => format !== "script")) {
    const calls = module.uses(wanted).filter(({ member }) => callees.has(keyOf(member)));
    if (calls.length) files.file(module.file).throttledCalls = unique(calls.map(({ member }) => member.name));
  }
}
