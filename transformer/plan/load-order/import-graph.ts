import { cached, reachable } from "../../model/collections.js";

export type Edges = (node: string) => readonly string[];

/** The groups of two or more nodes that can all reach each other. Not recursive: import chains can be very long. */
export function findCycles(nodes: readonly string[], edges: Edges): Set<string>[] {
  const finished: string[] = [];
  const sources = new Map<string, string[]>();
  const seen = new Set<string>();
  for (const root of nodes) {
    const stack: [string, Iterator<string>][] = [];
    const open = (node: string): void => {
      if (!seen.has(node)) stack.push([node, edges(node).values()]);
      seen.add(node);
    };
    open(root);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const [node, pending] = top;
      const next = pending.next();
      if (next.done) {
        finished.push(node);
        stack.pop();
      } else {
        cached(sources, next.value, () => []).push(node);
        open(next.value);
      }
    }
  }

  const groups: Set<string>[] = [];
  for (const node of finished.reverse()) {
    if (!seen.has(node)) continue;
    const group = reachable([node], (each) => (sources.get(each) ?? []).filter((source) => seen.has(source)));
    for (const each of group) seen.delete(each);
    if (group.size > 1) groups.push(group);
  }
  return groups;
}

/** A shortest path, with both ends. `to` must be reachable. */
export function shortestPath(from: string, to: string, edges: Edges): string[] {
  const cameFrom = new Map<string, string | undefined>([[from, undefined]]);
  for (const node of cameFrom.keys()) for (const next of edges(node)) if (!cameFrom.has(next)) cameFrom.set(next, node);
  const path: string[] = [];
  for (let node: string | undefined = to; node !== undefined; node = cameFrom.get(node)) path.unshift(node);
  return path;
}
