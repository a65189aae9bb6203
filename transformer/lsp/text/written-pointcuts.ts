// The pointcuts in a file's present text.
import type { Range } from "../../pointcut/syntax.js";
import type { MarkerCall } from "./marker-calls.js";
import { pointcutWords, type Surroundings, type Word } from "./pointcut-words.js";
import { contentOf, isString, type Token } from "./script-tokens.js";

/** Stands in for what is about to be typed. */
const PLACEHOLDER = "_";

export class PointcutText implements Surroundings {
  readonly isTypePattern: boolean;
  readonly parameters: readonly string[];
  readonly owner: string | undefined;
  readonly #start: number;

  /** `strings` are joined to make it. A constant has no `call`. */
  constructor(
    readonly strings: readonly Token[],
    call?: MarkerCall,
  ) {
    this.isTypePattern = call?.marker === "DeclareParents";
    this.parameters = call?.parameters ?? [];
    this.owner = call?.owner;
    this.#start = strings[0]?.start ?? 0;
  }

  /** With the offsets of the file. */
  get words(): Word[] {
    return this.#wordsOf(this.#masked());
  }

  holds(offset: number): boolean {
    const isHere = ({ start, end }: Range): boolean => start <= offset && offset <= end;
    return this.strings.some((token) => isHere(contentOf(token)) && !isInSubstitution(token, offset));
  }

  /** The word that typing at `offset` would add to, as far as there. */
  wordBefore(offset: number): Word | undefined {
    const word = this.#wordsOf(this.#masked().slice(0, offset - this.#start) + PLACEHOLDER).at(-1);
    return word && { ...word, text: word.text.slice(0, -PLACEHOLDER.length), end: offset };
  }

  #wordsOf(text: string): Word[] {
    const by = this.#start;
    return pointcutWords(text, this).map((word) => ({ ...word, start: word.start + by, end: word.end + by }));
  }

  /** The source, with a space for each character that is not the pointcut's own, so that offsets stay as they are. */
  #masked(): string {
    return this.strings.reduce((masked, token) => {
      const { start, end } = contentOf(token);
      const hidden = token.text.startsWith("`") ? /\\[^]|\$\{[^}]*\}/g : /\\[^]/g;
      const content = token.text
        .slice(1, end - token.start)
        .replace(hidden, (found) => (/^\\["']$/.test(found) ? found.slice(1) : "").padStart(found.length));
      return masked.padEnd(start - this.#start) + content;
    }, "");
  }
}

function isInSubstitution({ text, start }: Token, offset: number): boolean {
  return text.startsWith("`") && /\$\{[^}]*$/.test(text.slice(0, offset - start));
}

/** Those in markers, and the other strings in which a plan has found one of `known`. */
export function pointcutTexts(
  tokens: readonly Token[],
  calls: readonly MarkerCall[],
  known: readonly Range[],
): PointcutText[] {
  const inMarkers = calls.flatMap((call) => call.pointcuts.map((strings) => new PointcutText(strings, call)));
  const taken = new Set(inMarkers.flatMap(({ strings }) => strings));
  const isKnown = (token: Token): boolean => known.some(({ start }) => token.start < start && start < token.end);
  const others = known.length ? tokens.filter((token) => isString(token) && !taken.has(token) && isKnown(token)) : [];
  return [...inMarkers, ...others.map((token) => new PointcutText([token]))];
}
