// Asks many questions of one kind in few messages, and stores the answers where single questions look for them.
import { cached, unique } from "../../model/collections.js";

/** Enough to spread a message's cost, and few enough to keep its text small. */
const QUESTIONS_IN_A_MESSAGE = 500;

/** Gives the answers in the order of the subjects. */
type Ask<Subject, Answer> = (subjects: Subject[]) => readonly Answer[];

/** Remembers the answers that one object has had, by the question. */
export abstract class Remembering {
  #answers: Map<string, unknown> | undefined;

  remember<T>(question: string, ask: () => T): T {
    return cached((this.#answers ??= new Map()), question, ask) as T;
  }

  knows(question: string): boolean {
    return !!this.#answers?.has(question);
  }
}

function askInParts<S, A>(subjects: readonly S[], ask: Ask<S, A>, keep: (subject: S, answer: A) => void): void {
  const all = unique(subjects);
  for (let start = 0; start < all.length; start += QUESTIONS_IN_A_MESSAGE) {
    const part = all.slice(start, start + QUESTIONS_IN_A_MESSAGE);
    ask(part).forEach((answer, index) => keep(part[index] as S, answer));
  }
}

/** Each part is from all over the program, so that its files fall to all of the compiler's threads. */
export function inParts(files: readonly string[], size: number, mostParts = Infinity): string[][] {
  const length = Math.min(mostParts, Math.ceil(files.length / size));
  return Array.from({ length }, (_, part) => files.filter((_name, index) => index % length === part));
}

export function fill<S, A>(answers: Map<S, A>, subjects: readonly S[], ask: Ask<S, A>): void {
  const open = subjects.filter((subject) => !answers.has(subject));
  askInParts(open, ask, (subject, answer) => answers.set(subject, answer));
}

export function learn<S extends Remembering>(subjects: readonly S[], question: string, ask: Ask<S, unknown>): void {
  const open = subjects.filter((subject) => !subject.knows(question));
  askInParts(open, ask, (subject, answer) => subject.remember(question, () => answer));
}
