// Reads the examples of a page of the manual.
//   ```ts      a file, named by a first line such as `// src/name.ts`
//   ```diff    a change to the file that its first line names; `@@` parts its hunks
import fs from "node:fs";
import path from "node:path";
import { ROOT } from "./project.mjs";

/** By their paths from the repository's root. */
export const PAGES = ["README.md", "CHANGELOG.md", "CONTRIBUTING.md"].concat(
  fs
    .readdirSync(path.join(ROOT, "docs"), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => path.join("docs", name)),
);

export const readPage = (page) => fs.readFileSync(path.join(ROOT, page), "utf8");

/** The fenced blocks in order, each with its `info` string and, if it starts by naming one, its `file`. */
export function blocksOf(text) {
  return [...text.matchAll(/^```(.*)\n([^]*?)^```$/gm)].map(([, info, body]) => {
    return { info, body, file: /^ ?\/\/ (\S+\.ts)\n/.exec(body)?.[1] };
  });
}

/** `text` after the change that a diff block shows. Throws unless each hunk fits in exactly one place. */
export function patched(text, { body, file }) {
  const hunks = body.slice(body.indexOf("\n") + 1).split("@@\n");
  return hunks.reduce((current, hunk) => {
    const before = hunk.replace(/^\+.*\n/gm, "").replace(/^[ -]/gm, "");
    const after = hunk.replace(/^-.*\n/gm, "").replace(/^[ +]/gm, "");
    const parts = current.split(before);
    if (parts.length !== 2) throw new Error(`${file} has these lines ${parts.length - 1} times:\n${before}`);
    return parts.join(after);
  }, text);
}
