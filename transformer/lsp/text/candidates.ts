// The names that could stand where a word of a pointcut does.
import { unique } from "../../model/collections.js";
import { PRIMITIVES } from "../../model/types.js";
import { matchesSegments } from "../../pointcut/match-types.js";
import { DESIGNATORS } from "../../pointcut/parse.js";
import { ELLIPSIS, type NameTypePattern, PATTERN_MODIFIERS } from "../../pointcut/syntax.js";
import type { NamedType, Vocabulary } from "../data/sections.js";
import type { Role, Word } from "./pointcut-words.js";
import type { PointcutText } from "./written-pointcuts.js";

export interface Candidate {
  readonly name: string;
  readonly role: Role;
}

export const NO_NAMES: Vocabulary = { types: [], annotations: [], pointcuts: [], beans: [], paths: [], recent: [] };

const as = (role: Role, names: readonly string[]): Candidate[] => unique(names).map((name) => ({ name, role }));
const nameOf = ({ segments }: NamedType): string => segments.at(-1) ?? "";

/** The likeliest first. */
export function candidatesFor(word: Word, written: PointcutText, vocabulary: Vocabulary): Candidate[] {
  const { frame, qualifier, role } = word;
  const { types, annotations } = vocabulary;
  if (frame.designator === "file") return role === "value" ? as("folder", withFolders(vocabulary.paths)) : [];
  if (role === "value") return [];
  if (frame.holds === "pointcut") return inPointcut(word, written, vocabulary);
  if (frame.designator === "bean") return as("value", vocabulary.beans);
  if (frame.designator === "if") return as("member", membersOf(types.filter((each) => nameOf(each) === written.owner)));

  const mayBind = frame.holds === "types" && !["", "@", "within"].includes(frame.designator);
  const parameters = as("parameter", mayBind ? written.parameters : []);
  if (role === "annotation") return qualifier ? [] : [...parameters, ...as("annotation", annotations)];
  const isSignature = frame.holds === "signature";
  if (qualifier) return after(qualifier, types, isSignature);
  const isOwner = (isSignature && frame.hasOperand) || frame.designator === "within";
  const named = isOwner ? types : types.filter(({ kind }) => kind !== "module" && kind !== "object");
  return [
    ...parameters,
    ...as("modifier", isSignature && !isOwner ? PATTERN_MODIFIERS : []),
    ...as(
      "folder",
      types.flatMap(({ segments }) => segments.slice(0, -1).slice(0, 1)),
    ),
    ...as("type", [...named.map(nameOf), ...(isOwner ? [] : PRIMITIVES)]),
    ...as("member", isSignature && isOwner ? membersOf(types) : []),
  ];
}

function inPointcut({ frame, qualifier }: Word, { owner = "" }: PointcutText, { pointcuts }: Vocabulary): Candidate[] {
  if (frame.hasOperand) return as("operator", ["&&", "||"]);
  const from = qualifier ? (qualifier.split(".").at(-2) ?? "") : owner;
  const inReach = pointcuts.filter(({ heirs }) => heirs.includes(from));
  const bare = as(
    "pointcut",
    inReach.map(({ name }) => name),
  );
  const others = pointcuts.filter((each) => !inReach.includes(each)).map((each) => `${each.owner}.${each.name}`);
  return qualifier ? bare : [...bare, ...as("designator", DESIGNATORS), ...as("pointcut", others)];
}

/** What a dotted name such as `shop..` or `*Service+.` leads on to. */
function after(qualifier: string, types: readonly NamedType[], withMembers: boolean): Candidate[] {
  const segments = (qualifier.match(/\.\.|[^.+]+/g) ?? []).map((each) => (each === ELLIPSIS ? each : each.split("*")));
  const pattern: NameTypePattern = { kind: "name", segments, start: 0, end: 0 };
  const [folders, inner] = [[] as string[], [] as string[]];
  for (const { segments: path } of types)
    for (const [index, segment] of path.entries())
      if (index && matchesSegments(pattern, path.slice(0, index)))
        (index < path.length - 1 ? folders : inner).push(segment);
  const owners = types.filter((each) => matchesSegments(pattern, segments.length > 1 ? each.segments : [nameOf(each)]));
  const constructors = owners.some(({ kind }) => kind === "class") ? ["new"] : [];
  return [
    ...as("member", withMembers ? [...membersOf(owners), ...constructors] : []),
    ...as("type", inner),
    ...as(
      "folder",
      folders.filter((each) => !inner.includes(each)),
    ),
  ];
}

function membersOf(types: readonly NamedType[]): string[] {
  return types.flatMap(({ members }) => members);
}

function withFolders(paths: readonly string[]): string[] {
  const folders = paths.flatMap((path) => [...path.matchAll(/\//g)].map(({ index }) => `${path.slice(0, index)}/**`));
  return [...folders, ...paths];
}
