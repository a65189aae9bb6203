// What each word of the program's pointcuts means, and what each part matches.
import { Problems } from "../../diagnostics/problems.js";
import { shadowLabel } from "../../model/shadows.js";
import { superclassChain } from "../../model/types.js";
import { PointcutError } from "../../pointcut/cursor.js";
import { describeTest } from "../../pointcut/describe.js";
import { parsePointcut } from "../../pointcut/parse.js";
import { PointcutResolver } from "../../pointcut/resolve.js";
import type { Pointcut, Range } from "../../pointcut/syntax.js";
import type { Weave } from "../../weaver/weave.js";
import { type Listed, MOST_LISTED, type Part, type Pointcuts } from "../data/sections.js";
import { declarationOf } from "./declarations.js";
import { PointcutNames, type WrittenPointcut, writtenPointcuts } from "./pointcut-names.js";
import { bySource, headOf } from "./read-advised.js";

const WORD = /[#$*\p{ID_Continue}]+/gu;

type Matches = Pick<Part, "count" | "examples">;

export function* readPointcuts(weave: Weave): Generator<undefined, Pointcuts> {
  const { ts, world, plan } = weave;
  const [words, parts] = [[] as Pointcuts["words"][number][], [] as Part[]];
  const own = world.markedClasses.filter(({ declaration }) => declaration.origin === "program");
  for (const written of own.flatMap(writtenPointcuts)) {
    const { source, isTypePattern = false } = written;
    for (const { 0: text, index: start } of source.text.matchAll(WORD)) {
      const end = start + text.length;
      const referents = new PointcutNames(world, plan, written, { start, end }).referents();
      words.push({ span: source.spanOf(start, end), targets: referents.map((each) => declarationOf(ts, each)) });
      yield;
    }
    for (const { start, end } of isTypePattern ? [{ start: 0, end: source.text.length }] : partsIn(source.text)) {
      const text = source.text.slice(start, end);
      const matches = isTypePattern ? classesMatching(weave, written) : yield* joinPointsMatching(weave, written, text);
      if (matches) parts.push({ text, span: source.spanOf(start, end), isTypePattern, ...matches });
    }
  }
  return { words, parts };
}

function partsIn(text: string): Range[] {
  const withInner = (node: Pointcut): Range[] => {
    if (node.kind === "and" || node.kind === "or") return [node, ...node.operands.flatMap(withInner)];
    if (node.kind === "cflow" || node.kind === "cflowbelow") return [node, ...withInner(node.entry)];
    return node.kind === "not" ? [node, ...withInner(node.operand)] : [node];
  };
  try {
    return withInner(parsePointcut(text));
  } catch (error) {
    if (error instanceof PointcutError) return [];
    throw error;
  }
}

/** Each part is resolved alone, so that a mistake in one leaves the others their answers. */
function* joinPointsMatching(
  weave: Weave,
  { source, owner, formals }: WrittenPointcut,
  text: string,
): Generator<undefined, Matches | undefined> {
  const { aspects, selection, matcher } = weave.plan;
  const aspect = aspects.find(({ declaration }) => superclassChain(declaration).includes(owner))?.declaration ?? owner;
  const resolve = (given: typeof formals, problems: Problems): ReturnType<PointcutResolver["resolve"]> =>
    new PointcutResolver(weave.world, problems).resolve(
      { ...source, text },
      { label: "", owner, aspect, formals: given },
    );
  // The parameters that other parts bind are those that this one is told it has left unbound.
  const problems = new Problems();
  const isBound = ({ span }: (typeof formals)[number]): boolean => !problems.all.some(({ place }) => place === span);
  const pointcut = resolve(formals, problems) ?? resolve(formals.filter(isBound), new Problems());
  if (!pointcut) return undefined;

  const examples: Listed[] = [];
  let count = 0;
  for (const shadow of selection.shadows([pointcut], matcher).toSorted(bySource)) {
    const { test } = matcher.match(pointcut, shadow);
    if (test !== false && ++count <= MOST_LISTED)
      examples.push({ label: shadowLabel(shadow), span: headOf(weave, shadow), when: describeTest(test, shadow) });
    yield;
  }
  return { count, examples };
}

function classesMatching({ world, plan }: Weave, { source }: WrittenPointcut): Matches | undefined {
  const pattern = new PointcutResolver(world, new Problems()).resolveTypePattern(source);
  if (!pattern) return undefined;
  const found = plan.selection.classes.filter((each) => plan.matcher.types.declaration(pattern, each));
  return {
    count: found.length,
    examples: found.slice(0, MOST_LISTED).map(({ name, span }) => ({ label: name, span })),
  };
}
