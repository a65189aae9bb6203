// The manual's code blocks, so that tests run what a reader would copy.
import fs from "node:fs";

/** The blocks in `language` under a heading of a page such as docs/tasks/hosts.md, as far as the next heading. */
export function blocksUnder(page, heading, language) {
  const text = fs.readFileSync(new URL(`../../../${page}`, import.meta.url), "utf8");
  const blocks = [];
  let current;
  for (const [, title, info, body] of text.matchAll(/^#+ (.+)$|^```(.*)\n([^]*?)^```$/gm)) {
    current = title ?? current;
    if (current === heading && info === language) blocks.push(body);
  }
  if (!blocks.length) throw new Error(`${page} has no ${language} block under "${heading}"`);
  return blocks;
}

/** Each line of the `sh` blocks there. */
export const commandsUnder = (page, heading) =>
  blocksUnder(page, heading, "sh").flatMap((block) => block.trimEnd().split("\n"));

/** For `write`: the file that a block's opening comment names. */
export const asFile = (block) => ({ [/^\/\/ ([\w./-]+)/.exec(block)[1]]: block });
