// What a hover adds: the advice that runs at a member, or the places where an advice runs.
import type ts from "typescript";
import { spanOf } from "../../compiler/syntax.js";
import { unique } from "../../model/collections.js";
import { type Shadow, shadowLabel } from "../../model/shadows.js";
import type { Span } from "../../model/source.js";
import { kindOf, labelOf, type Running } from "../../plan/applications.js";
import { runningOrder } from "../../plan/running-order.js";
import { describeTest } from "../../pointcut/describe.js";
import type { Weave } from "../../weaver/weave.js";
import { nodeAt } from "./program.js";

const MOST_PLACES = 10;

/** Markdown. Undefined where no advice is concerned. */
export function adviceNote(weave: Weave, fileName: string, position: number): string | undefined {
  const { plan, program } = weave;
  const file = program.getSourceFile(fileName);
  if (!file) return undefined;
  const node = nodeAt(file, position);
  const declared = declarationsOf(weave, node).map(spanOf);
  const isDeclared = (span: Span): boolean => declared.some((each) => isSame(each, span));
  const isMeant = ({ kind, span }: Shadow): boolean =>
    kind === "execution" ? isDeclared(span) : isSame(spanOf(node), span);

  const all = [...plan.applications.values()].flatMap((stack) => runningOrder(stack));
  const here = all.filter(({ shadow }) => isMeant(shadow));
  const notes = unique(here.map(({ shadow }) => shadow)).map((shadow) => {
    const items = here.filter((each) => each.shadow === shadow).map(adviceItem);
    return [`${code(shadowLabel(shadow))} is advised by:`, "", ...items].join("\n");
  });
  const advised = unique(
    all
      .filter((each) => each.kind === "advice" && isDeclared(each.advice.declaration.span))
      .map(({ shadow }) => shadow),
  );
  if (advised.length) {
    const more = advised.length > MOST_PLACES ? ` and ${advised.length - MOST_PLACES} more` : "";
    notes.push(`Advises ${advised.slice(0, MOST_PLACES).map(shadowLabel).map(code).join(", ")}${more}.`);
  }
  return notes.join("\n\n") || undefined;
}

/** Where the thing that `node` names is declared, as a shadow's span marks it: the name, or a whole constructor. */
function declarationsOf({ ts, program }: Weave, node: ts.Node): ts.Node[] {
  if (ts.isConstructorDeclaration(node)) return [node];
  const checker = program.getTypeChecker();
  const found = checker.getSymbolAtLocation(node);
  const symbol = found && found.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(found) : found;
  return (symbol?.declarations ?? []).flatMap((declaration) => [
    (declaration as ts.NamedDeclaration).name ?? declaration,
    ...(ts.isClassLike(declaration) ? declaration.members.filter(ts.isConstructorDeclaration) : []),
  ]);
}

function isSame(left: Span, right: Span): boolean {
  return left.file === right.file && left.start === right.start && left.length === right.length;
}

function adviceItem(running: Running, index: number): string {
  const when = describeTest(running.test, running.shadow);
  return `${index + 1}. ${kindOf(running)} ${code(labelOf(running))}${when ? `, when ${code(when)}` : ""}`;
}

/** A code span that no name can break out of. */
function code(text: string): string {
  const fence = "`".repeat(Math.max(0, ...(text.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  const padding = fence.length > 1 ? " " : "";
  return fence + padding + text.replace(/\s+/g, " ") + padding + fence;
}
