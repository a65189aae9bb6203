// Decorator metadata follows inferred types, as in `ReturnType<typeof f>`, and weaving changes those. So the program of
// woven text is not trusted with it: each value is taken from what the user's own program emits.
import type ts from "typescript";
import { cached, unique } from "../../model/collections.js";
import { WeaverFault } from "../../model/weaver-fault.js";
import { walk } from "../syntax.js";
import { searchFor } from "../word-search.js";
import type { NativeProgram } from "./program.js";

const DESIGN_KEY = /"design:(?:type|paramtypes|returntype)"/;
const searchForMetadata = searchFor([DESIGN_KEY]);
/** The compiler numbers its variables by their order in a file, which weaving changes. */
const TEMPORARY = /\b_[a-z]\b|\b_\d+\b/g;

/** One value in a file's JavaScript: a type, or one of a list of them. */
interface Entry {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export function hasMetadata(code: string): boolean {
  return DESIGN_KEY.test(code);
}

/** `woven` and `plain` are the JavaScript of the source `name`. */
export function withPlainMetadata(program: NativeProgram, name: string, woven: string, plain: string): string {
  if (woven === plain) return woven;
  const wanted = entriesIn(program, plain);
  const edits = [...entriesIn(program, woven)].flatMap(([subject, found]) => {
    const right = wanted.get(subject) ?? [];
    if (!right.length || areAmong(found, right)) return [];
    // Two classes may have one name, and erasing decorators may leave only one of them with metadata.
    if (found.length !== right.length && new Set(right.map(meaningOf)).size > 1)
      throw new WeaverFault(name, `its decorator metadata for ${subject} could be that of several declarations`);
    return found.flatMap((entry, index) => {
      const { text } = (right[index] ?? right[0]) as Entry;
      return meaningOf(entry) === meaningOf({ text }) ? [] : [{ ...entry, text: standingAlone(text) }];
    });
  });
  return edits
    .sort((left, right) => right.start - left.start)
    .reduce((code, { start, end, text }) => code.slice(0, start) + text + code.slice(end), woven);
}

/** A type that the compiler cannot resolve is tested at run time, through a variable that the other file may lack. */
function standingAlone(text: string): string {
  const variables = text.startsWith("typeof (") ? text.match(TEMPORARY) : undefined;
  return variables ? `((${unique(variables).join(", ")}) => ${text})()` : text;
}

function meaningOf({ text }: Pick<Entry, "text">): string {
  return text.replace(TEMPORARY, "_");
}

function areAmong(some: readonly Entry[], all: readonly Entry[]): boolean {
  const left = all.map(meaningOf);
  return some.map(meaningOf).every((each) => left.includes(each) && left.splice(left.indexOf(each), 1));
}

/** By what they describe, in `__decorate([…, __metadata("design:type", String)], User.prototype, "name", void 0)`. */
function entriesIn({ host }: NativeProgram, code: string): Map<string, Entry[]> {
  const { ts } = host;
  const file = host.parse("/emitted.jsx", code);
  const mentions = searchForMetadata(file);
  const entryOf = ({ pos, end }: ts.Node): Entry => {
    const start = host.session.modules.ast.skipTrivia(code, pos);
    return { start, end, text: code.slice(start, end) };
  };
  const entries = new Map<string, Entry[]>();
  walk(ts, file, (node) => {
    if (!mentions(node)) return false;
    const [decorators, ...target] = ts.isCallExpression(node) ? node.arguments : [];
    if (!decorators || !ts.isArrayLiteralExpression(decorators)) return true;
    const described = target.map((each) => meaningOf(entryOf(each))).slice(0, 2);
    for (const call of decorators.elements.filter(ts.isCallExpression)) {
      const [key, value] = call.arguments;
      if (!key || !value || !ts.isStringLiteral(key) || !hasMetadata(`"${key.text}"`)) continue;
      for (const [index, type] of (ts.isArrayLiteralExpression(value) ? value.elements : [value]).entries())
        cached(entries, `${described.join(" ")} ${key.text} ${index}`, () => []).push(entryOf(type));
    }
    return true;
  });
  return entries;
}
