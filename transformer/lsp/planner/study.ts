// Reads one plan into the sections that the editor shows, a little at a time.
import { cached } from "../../model/collections.js";
import type { Shift } from "../../model/edits.js";
import type { Span } from "../../model/source.js";
import type { Weave } from "../../weaver/weave.js";
import type { Moment } from "../data/messages.js";
import type { Sections, Vocabulary } from "../data/sections.js";
import { readAdvised } from "./read-advised.js";
import { readPointcuts } from "./read-pointcuts.js";
import { readVocabulary } from "./read-vocabulary.js";

export class Study {
  readonly sections: { -readonly [Name in keyof Sections]?: Sections[Name] } = {};
  isFinished = false;
  readonly #steps: Generator<keyof Sections | undefined, void>;
  readonly #offsets = new Map<keyof Sections, Map<string, Set<number>>>();

  constructor(weave: Weave, lastSound: Vocabulary | undefined) {
    this.#steps = this.#read(weave, lastSound);
  }

  get done(): (keyof Sections)[] {
    return Object.keys(this.sections) as (keyof Sections)[];
  }

  /** Gives the name of a section that it has completed. */
  step(): keyof Sections | undefined {
    const { done, value } = this.#steps.next();
    this.isFinished = !!done;
    return done ? undefined : value;
  }

  /** Far less to send, after each edit inside a function, than the section itself. */
  movesOf(name: keyof Sections, shifts: ReadonlyMap<string, Shift>): Moment["moves"] {
    const offsets = cached(this.#offsets, name, () => offsetsIn(this.sections[name]));
    return new Map(
      [...shifts].map(([file, { position }]) => [
        file,
        new Map([...(offsets.get(file) ?? [])].map((offset) => [offset, position(offset)])),
      ]),
    );
  }

  *#read(weave: Weave, lastSound: Vocabulary | undefined): Generator<keyof Sections | undefined, void> {
    this.sections.advised = yield* readAdvised(weave);
    yield "advised";
    this.sections.vocabulary = yield* readVocabulary(weave, lastSound);
    yield "vocabulary";
    this.sections.pointcuts = yield* readPointcuts(weave);
    yield "pointcuts";
  }
}

const isSpan = (value: object): value is Span => "file" in value && "start" in value;

/** Where each span in `value` starts and ends, by file. */
function offsetsIn(value: unknown, found = new Map<string, Set<number>>()): Map<string, Set<number>> {
  if (typeof value !== "object" || !value) return found;
  if (!isSpan(value)) for (const inner of Object.values(value)) offsetsIn(inner, found);
  else
    for (const offset of [value.start, value.start + value.length])
      cached(found, value.file, () => new Set()).add(offset);
  return found;
}
