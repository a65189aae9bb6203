import type { Location } from "vscode-languageserver/node";
import type { View } from "../state/view.js";

/** From a word of a pointcut. A constant's words are in each pointcut that is built from it. */
export function definition(view: View, offset: number): Location[] {
  const { pointcuts } = view.plan;
  if (!pointcuts) return [];
  const targets = view.at(pointcuts.data.words, pointcuts, offset).flatMap((word) => word.targets);
  const distinct = new Map(targets.map((span) => [`${span.file}:${span.start}`, span]));
  return [...distinct.values()].map(view.files.locator(pointcuts));
}
