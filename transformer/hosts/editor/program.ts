import type ts from "typescript";
import { reachable } from "../../model/collections.js";

/**
 * An editor's program holds the sources of referenced projects where a build's holds their declaration files. Taken
 * for this project's own, their aspects would seem to apply here, and their folders would shift every package name.
 */
export function asBuilt(program: ts.Program): ts.Program {
  const present = (references: ts.ResolvedProjectReference["references"] = []): ts.ResolvedProjectReference[] =>
    references.filter((reference) => reference !== undefined);
  const referenced = reachable(present(program.getResolvedProjectReferences()), ({ references }) =>
    present(references),
  );
  const foreign = new Set(
    [...referenced].flatMap(({ commandLine }) => commandLine.fileNames.map((name) => program.getSourceFile(name))),
  );
  return {
    ...program,
    isSourceFileFromExternalLibrary: (file) => foreign.has(file) || program.isSourceFileFromExternalLibrary(file),
  };
}

/** The innermost node that holds `position` or ends at it, as a name does when the caret is just past it. */
export function nodeAt(file: ts.SourceFile, position: number): ts.Node {
  const inside = (node: ts.Node): ts.Node => {
    const child = node.forEachChild((each) =>
      each.getStart(file) <= position && position <= each.end ? each : undefined,
    );
    return child ? inside(child) : node;
  };
  return inside(file);
}
