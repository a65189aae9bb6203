import { nodeFunctions } from "../text/node-functions.js";
import { textTools, type TextTools } from "../text/weave-text.js";
import type { ClassicCompiler } from "../toolchain.js";

/** The compiler's own printer would lose the user's layout, and has no public way to map what it prints. */
export function classicTextTools(ts: ClassicCompiler): TextTools {
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, true);
  const withMadeNodes = Object.create(ts, Object.getOwnPropertyDescriptors(nodeFunctions(ts))) as TextTools["ts"];
  return textTools(withMadeNodes, (text, position) => {
    scanner.setText(text, position);
    scanner.scan();
    return scanner.getTokenStart();
  });
}
