// What earlier processes were told by a workspace with the same settings, and what this one adds to it.
import { isDeepStrictEqual } from "node:util";
import { cached, once, unique } from "../../model/collections.js";
import type { Watched } from "../workspace/workspace.js";
import { Journals } from "./cache-folder.js";
import type { Fact } from "../../compiler/disk-reads.js";
import { factChecker, readKey } from "../disk/facts.js";
import { FactLog } from "./fact-log.js";

export interface Answer {
  readonly question: string;
  readonly value?: unknown;
  /** Of an answer about a file: the libraries' manifests that its project was found to agree with. */
  readonly manifests?: readonly string[];
}

/** One line of a journal. Its answers rest on its own facts, and on those of the lines before it. */
interface Entry {
  readonly facts: readonly Fact[];
  readonly answers: readonly Answer[];
  readonly notes: readonly string[];
  readonly watched: readonly Watched[];
}

const NOTHING: Entry = { facts: [], answers: [], notes: [], watched: [] };

export function joinWatched(all: readonly Watched[]): Watched {
  const joined = (key: keyof Watched): string[] => unique(all.flatMap((each) => each[key]));
  return { inputs: joined("inputs"), inputFolders: joined("inputFolders"), configs: joined("configs") };
}

function byQuestion(answers: readonly Answer[]): Map<string, Answer[]> {
  const found = new Map<string, Answer[]>();
  for (const answer of answers) {
    const others = cached(found, answer.question, () => []);
    if (!others.some((other) => isDeepStrictEqual(other, answer))) others.push(answer);
  }
  return found;
}

function merge(entries: readonly Entry[]): Entry {
  const facts = entries.flatMap((entry) => entry.facts);
  return {
    facts: [...new Map(facts.map((fact) => [readKey(fact[0], fact[1]), fact])).values()],
    answers: [...byQuestion(entries.flatMap(({ answers }) => answers)).values()].flat(),
    notes: unique(entries.flatMap(({ notes }) => notes)),
    watched: [joinWatched(entries.flatMap(({ watched }) => watched))],
  };
}

export class AnswerStore {
  readonly log = new FactLog();
  readonly #journals: Journals<Entry>;
  /** What earlier processes left, while its facts hold. */
  saved: Entry;
  #answers: Map<string, Answer[]>;
  /** The questions that this process need not save an answer to again. */
  readonly #settled = new Set<string>();

  constructor(folder: string, key: string) {
    const holds = factChecker();
    this.#journals = new Journals(folder, key);
    this.saved = this.#journals.read((entries) => entries.every(({ facts }) => facts.every(holds)), merge);
    this.#answers = byQuestion(this.saved.answers);
  }

  /** None if they differ, since then the answer depends on what was asked before. */
  answersTo(question: string): readonly Answer[] {
    const answers = this.#answers.get(question) ?? [];
    return answers.every(({ value }, index) => !index || isDeepStrictEqual(value, answers[0]?.value)) ? answers : [];
  }

  /** Forgets all the saved answers if the disk has changed. */
  refresh(): void {
    if (this.saved.facts.every(factChecker())) return;
    this.saved = NOTHING;
    this.#answers = new Map();
  }

  /** `context` gives what has not been saved with an earlier answer. */
  save(answer: Answer, context: () => Pick<Entry, "notes" | "watched">): void {
    const { question } = answer;
    if (!this.log.isSound || this.#settled.has(question)) return;
    this.#settled.add(question);
    const json = once(() => JSON.stringify(answer));
    if (this.#answers.get(question)?.some((other) => JSON.stringify(other) === json())) return;
    this.log.isSound &&= this.#journals.append({ ...context(), facts: this.log.take(), answers: [answer] });
  }
}
