// The oldest format that can say all that a manifest does. A release that reads only an older one must refuse it.
import type ts from "typescript";
import { accessedName, contains, isAccess } from "../../compiler/syntax.js";
import { searchFor } from "../../compiler/word-search.js";
import { PointcutError } from "../../pointcut/cursor.js";
import { parsePointcut, parseTypePattern } from "../../pointcut/parse.js";
import { isMemberOf } from "../../scan/aspects/advice-method.js";
import { lastName } from "../../scan/program/named-calls.js";
import type { Tables } from "../../scan/program/tables.js";
import { FIRST_FORMAT, MANIFEST_FORMAT, type ManifestClass, type ManifestModule } from "../format/manifest.js";

/** The members of a join point that an older weaver would leave empty. */
const LATER_MEMBERS = ["caller", "parameterAnnotations"];

export function formatFor(modules: readonly ManifestModule[], tables: Tables): number {
  const classes = modules.flatMap((module) => module.classes ?? []);
  const isNewer =
    modules.some(({ presets, annotated }) => presets ?? annotated) ||
    classes.some(hasLaterPointcut) ||
    (classes.some(({ advice }) => advice) && tables.project.sources.some((file) => readsLaterMember(tables, file)));
  return isNewer ? MANIFEST_FORMAT : FIRST_FORMAT;
}

function hasLaterPointcut({
  aspect,
  pointcuts = [],
  advice = [],
  rules = [],
  introductions = [],
}: ManifestClass): boolean {
  const { per } = aspect ?? {};
  if (per && per.owner !== "this" && per.owner !== "target") return true;
  return (
    [...(per ? [per] : []), ...pointcuts, ...advice, ...rules].some(({ pointcut }) =>
      hasLaterSyntax(pointcut, parsePointcut),
    ) || introductions.some(({ pointcut }) => hasLaterSyntax(pointcut, parseTypePattern))
  );
}

function hasLaterSyntax(text: string, parse: (text: string) => object): boolean {
  const isLater = (part: unknown): boolean => {
    if (!part || typeof part !== "object") return false;
    const { kind, path, keys } = part as { kind?: string; path?: string[]; keys?: unknown };
    const isValue = Array.isArray(keys);
    return isValue || kind === "callback" || path?.join() === "handler" || Object.values(part).some(isLater);
  };
  try {
    return isLater(parse(text));
  } catch (error) {
    // It has been reported, and fails the build.
    if (error instanceof PointcutError) return false;
    throw error;
  }
}

/** Anywhere in the file, since advice may pass its join point on. */
function readsLaterMember(tables: Tables, file: ts.SourceFile): boolean {
  const { ts, checker } = tables;
  for (const word of LATER_MEMBERS) tables.reliance.words.add(word);
  const mentions = searchFor(LATER_MEMBERS)(file);
  const isRead = (node: ts.Node): boolean => {
    const isPart = ts.isBindingElement(node);
    const name = isPart ? lastName(ts, node.propertyName ?? node.name) : isAccess(ts, node) && accessedName(ts, node);
    if (!name || !LATER_MEMBERS.includes(name)) return false;
    const holder = checker.getTypeAtLocation(isPart ? node.parent : (node as ts.AccessExpression).expression);
    const declarations = holder.getNonNullableType().getProperty(name)?.declarations ?? [];
    return declarations.some((each) => isMemberOf(tables, each, ["Site", "Signature"]));
  };
  return contains(ts, file, isRead, (node) => !mentions(node));
}
