// The compiler maps its output to the woven text. This carries that map on to the source.
import { decode, encode, type SourceMapSegment } from "@jridgewell/sourcemap-codec";
import { once } from "../../model/collections.js";
import type { NativeModules } from "./modules.js";
import type { WovenText } from "../text/woven-text.js";

interface SourceMap {
  readonly mappings: string;
  readonly sourcesContent?: readonly string[];
}

/** A segment of a map that says where its code comes from. */
type Place = [column: number, source: number, sourceLine: number, sourceColumn: number];

const INLINE = "//# sourceMappingURL=data:application/json;base64,";

/** With `react-jsxdev`, each element says where it is written. */
const JSX_PLACE = /(?<=\{ fileName: _jsxFileName\w*, )lineNumber: (\d+), columnNumber: (\d+)/g;

/** `text` is one of the files that were emitted from `woven`. Its positions become those of the source. */
export function withSourceMapped({ ast }: NativeModules, name: string, text: string, woven: WovenText): string {
  const origins = once(() => new Origins(woven, lineStartsOf(ast, woven.text), lineStartsOf(ast, woven.source)));
  if (name.endsWith(".map")) return composed(text, woven, origins());
  const placed = (written: string, line: string, column: string): string => {
    const place: Place = [0, 0, Number(line) - 1, Number(column) - 1];
    return origins().moveToSource(place) ? `lineNumber: ${place[2] + 1}, columnNumber: ${place[3] + 1}` : written;
  };
  const code = text.includes("_jsxFileName") ? text.replace(JSX_PLACE, placed) : text;
  const start = code.lastIndexOf(INLINE) + INLINE.length;
  const isLast = start >= INLINE.length && /^[\w+/=]*\s*$/.test(code.slice(start));
  if (!isLast || woven.source.includes(code.slice(start).trim())) return code;
  const map = composed(Buffer.from(code.slice(start), "base64").toString(), woven, origins());
  return code.slice(0, start) + Buffer.from(map).toString("base64");
}

class Origins {
  /** Neighbouring positions are on neighbouring lines, so each search goes on from the last. */
  #line = 0;

  constructor(
    private readonly woven: WovenText,
    private readonly wovenLines: readonly number[],
    private readonly sourceLines: readonly number[],
  ) {}

  /** False in code that weaving added. */
  moveToSource(place: Place): boolean {
    const { woven, wovenLines, sourceLines } = this;
    const origin = woven.originOf((wovenLines[place[2]] ?? 0) + place[3]);
    if (origin === undefined) return false;
    while ((sourceLines[this.#line] ?? 0) > origin) this.#line--;
    while ((sourceLines[this.#line + 1] ?? Infinity) <= origin) this.#line++;
    place[2] = this.#line;
    place[3] = origin - (sourceLines[this.#line] ?? 0);
    return true;
  }
}

/** The compiler's own looks at each character, which is slow and is needed only for the rarer line breaks. */
function lineStartsOf(ast: NativeModules["ast"], text: string): readonly number[] {
  if (/\r(?!\n)|[\u2028\u2029]/.test(text)) return ast.computeLineStarts(text);
  const starts = [0];
  for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) starts.push(end + 1);
  return starts;
}

function composed(json: string, woven: WovenText, origins: Origins): string {
  const map = JSON.parse(json) as SourceMap;
  const moveToSource = (segment: SourceMapSegment): boolean =>
    segment.length > 1 && origins.moveToSource(segment as Place);
  const mappings = decode(map.mappings).map((segments) => segments.filter(moveToSource));
  return JSON.stringify({ ...map, mappings: encode(mappings), sourcesContent: map.sourcesContent && [woven.source] });
}
