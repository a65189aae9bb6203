// Puts Heddle first in the `plugins` of a configuration.
import type ts from "typescript";
import { itemsOf, unwrap } from "../../../compiler/syntax.js";
import type { CodeFile } from "../files/code-file.js";
import type { Splice } from "../files/text-file.js";
import type { Package } from "../package.js";
import { objectsOf, propertyOf } from "./config-objects.js";

export interface Plugin {
  /** The module that has it. */
  readonly from: string;
  /** Its argument, as code. */
  readonly options?: (code: CodeFile) => string;
  /** The objects that take plugins. By default, those that the file exports. */
  readonly objects?: (code: CodeFile) => readonly ts.ObjectLiteralExpression[] | undefined;
  /** For a file of some other shape. */
  readonly otherwise?: (code: CodeFile, call: string) => Splice[] | undefined;
  /** The tool has plugins of its own, which a new list would replace. */
  readonly needsList?: boolean;
}

export function addPlugin(pkg: Package, path: string, plugin: Plugin): void {
  const { from, options, objects = (code) => objectsOf(code, code.exported), otherwise, needsList } = plugin;
  const byHand = [`import heddle from "${from}";`, "plugins: [heddle(), /* the other plugins */],"];
  const code = pkg.code(path, byHand);
  if (!code || isWired(code, from)) return;
  const [imported] = namesOf(code, from);
  const name = imported ?? code.freeName("heddle");
  const call = `${name}(${options?.(code) ?? ""})`;
  const found = objects(code)?.map((object) => pluginIn(code, object, call, !!needsList));
  const splices = found?.length && found.every((each) => each !== undefined) ? found.flat() : otherwise?.(code, call);
  if (!splices) return pkg.edits.leave(path, "its list of plugins is not plain to see", byHand);
  code.file.splice(...(imported ? [] : [code.belowImports([code.importLine(name, from)])]), ...splices);
  pkg.edits.did(path, `added the plugin from "${from}"`);
}

/** The names that the file gives the module. */
function namesOf(code: CodeFile, from: string): string[] {
  return [...code.defaultImports].flatMap(([name, specifier]) => (specifier === from ? name : []));
}

/** An import that nothing calls does not count. */
function isWired(code: CodeFile, from: string): boolean {
  const names = namesOf(code, from);
  if (names.length) return code.callsOf(...names, "default").length > 0;
  return code.hasString(new RegExp(`^(${from}|heddle/unplugin)$`));
}

function pluginIn(
  code: CodeFile,
  object: ts.ObjectLiteralExpression,
  call: string,
  needsList: boolean,
): Splice[] | undefined {
  const { ts } = code;
  const own = propertyOf(object, "plugins");
  // What is spread may have plugins too, and the last list wins.
  const spreads = itemsOf(object.properties)
    .filter((each) => ts.isSpreadAssignment(each))
    .filter(({ pos }) => !own || pos > own.pos);
  const [spread] = spreads;
  if (spread) {
    if (own || spreads.length > 1 || !ts.isIdentifier(spread.expression)) return undefined;
    const base = objectsOf(code, spread.expression);
    const theirs = base?.every(
      (each) => !propertyOf(each, "plugins") && !itemsOf(each.properties).some((it) => ts.isSpreadAssignment(it)),
    )
      ? ""
      : `, ...(${spread.expression.text}.plugins ?? [])`;
    return [{ start: spread.end, text: `, plugins: [${call}${theirs}]` }];
  }
  if (!own) return needsList ? undefined : [code.prepend(object, `plugins: [${call}]`)];
  if (ts.isShorthandPropertyAssignment(own)) return [{ start: own.end, text: `: [${call}, ...plugins]` }];
  if (!ts.isPropertyAssignment(own)) return undefined;
  const list = unwrap(ts, own.initializer);
  if (ts.isArrayLiteralExpression(list)) return [code.prepend(list, call)];
  const isPlain = ts.isIdentifier(own.initializer) || ts.isCallExpression(own.initializer);
  return [
    { start: own.initializer.getStart(), text: `[${call}, ...${isPlain ? "" : "(("}` },
    { start: own.initializer.end, text: isPlain ? "]" : ") || [])]" },
  ];
}
