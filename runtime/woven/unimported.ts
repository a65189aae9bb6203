// For an aspect that injects what it advises. Importing it there would close a cycle that an ES module cannot load, so
// the advised file finds it by its id. Whoever supplies its instance has loaded it.
import { type AspectClass, needsArguments } from "../instances.js";
import { shared } from "../shared.js";

const published = shared("publishedAspects", () => new Map<string, AspectClass>());

export function publish(type: AspectClass, id: string): void {
  published.set(id, type);
}

export function find(id: string, name: string): AspectClass {
  return published.get(id) ?? needsArguments(name);
}
