// The names that a pointcut can use.
import { gather } from "../../compiler/syntax.js";
import { cached, unique } from "../../model/collections.js";
import { membersOf } from "../../model/shadows.js";
import { ancestorsOf, superclassChain, type TypeDeclaration } from "../../model/types.js";
import { beanNameOf } from "../../pointcut/match.js";
import type { Weave } from "../../weaver/weave.js";
import type { NamedType, Vocabulary } from "../data/sections.js";
import { MARKERS } from "../text/marker-calls.js";

export function* readVocabulary(weave: Weave, lastSound: Vocabulary | undefined): Generator<undefined, Vocabulary> {
  const { world } = weave;
  const functions = new Map<TypeDeclaration, string[]>();
  for (const { executions } of world.modules) {
    for (const { kind, owner, name } of executions.flatMap(membersOf))
      if (kind !== "constructor") cached(functions, owner, () => []).push(name);
    yield;
  }
  const named = new Map([...world.names.all(), ...functions.keys()].map((each) => [each, each.segments]));
  for (const [declaration, name] of importedByAspects(weave)) cached(named, declaration, () => [name]);

  const [types, values] = [[] as NamedType[], [] as string[]];
  for (const [declaration, segments] of named) {
    const { kind } = declaration;
    const lineage = kind === "class" || kind === "interface" ? [...ancestorsOf(declaration)] : [];
    const members = unique([...(functions.get(declaration) ?? []), ...lineage.flatMap((each) => each.memberNames)]);
    if (kind === "value") values.push(segments.at(-1) ?? "");
    else types.push({ kind, segments, members });
    yield;
  }
  const used = world.modules.flatMap(({ annotations }) => annotations.map(({ decorator }) => decorator.name));
  const marked = world.markedClasses.map(({ declaration }) => declaration);
  const heirsOf = (owner: TypeDeclaration): string[] =>
    marked.filter((each) => superclassChain(each).includes(owner)).map(({ name }) => name);
  const vocabulary = {
    types,
    // Any function may be a decorator, and by custom those are the ones with a capital.
    annotations: unique([...used, ...values.filter((name) => /^\p{Lu}/u.test(name) && !MARKERS.has(name))]),
    pointcuts: world.markedClasses
      .flatMap(({ pointcuts }) => pointcuts)
      .map(({ owner, name }) => ({ owner: owner.name, name, heirs: heirsOf(owner) })),
    beans: weave.plan.selection.classes.map(beanNameOf),
    paths: world.modules.map(({ path }) => path),
  };
  const before = lastSound && weave.report.hasErrors ? entriesOf(lastSound) : undefined;
  const recent = before ? [...entriesOf(vocabulary)].flatMap(([key, name]) => (before.has(key) ? [] : [name])) : [];
  return { ...vocabulary, recent: unique(recent) };
}

/** Each name, by a key that tells it from its namesakes. */
function entriesOf({ types, annotations, pointcuts }: Omit<Vocabulary, "recent">): Map<string, string> {
  const under = (owner: string, names: readonly string[]): [string, string][] =>
    names.map((name) => [`${owner}.${name}`, name]);
  return new Map([
    ...types.flatMap(({ segments, members }) => [...under("", segments), ...under(segments.at(-1) ?? "", members)]),
    ...under("@", annotations),
    ...pointcuts.flatMap(({ owner, name }) => under(owner, [name])),
  ]);
}

/** What the files of aspects import by name, which is how a package's types and annotations come into reach. */
function importedByAspects({ ts, world, whole }: Weave): Map<TypeDeclaration, string> {
  const found = new Map<TypeDeclaration, string>();
  const own = world.markedClasses.filter(({ declaration }) => declaration.origin === "program");
  for (const file of unique(own.map(({ declaration }) => declaration.span.file))) {
    const imports = whole.getSourceFile(file)?.statements.filter(ts.isImportDeclaration) ?? [];
    for (const name of imports.flatMap((each) =>
      gather(ts, each, (node) => ts.isImportSpecifier(node) && node.name.text),
    ))
      for (const each of world.names.inFile([name], file)) found.set(each, name);
  }
  return found;
}
