// Tells the edits that leave a program's plan as it is, but for positions. They lie inside functions, in code where the
// scan found nothing and a new scan would find nothing, and they change no type outside those functions.
import type ts from "typescript";
import type { Compiler, Program } from "../../compiler/api.js";
import type { Checker } from "../../compiler/checker.js";
import { holderOfThis } from "../../compiler/scopes.js";
import {
  accessKinds,
  contains,
  type FunctionWithBody,
  hasModifier,
  importedNames,
  isAccess,
  outermost,
} from "../../compiler/syntax.js";
import { searchFor } from "../../compiler/word-search.js";
import { type Problem, Problems } from "../../diagnostics/problems.js";
import type { Shift } from "../../model/edits.js";
import { namesAdapter } from "../aspects/web/adapter-imports.js";
import { namesUsedIn } from "../modules/runtime-imports.js";
import { CheckedProgram } from "../program/checked-program.js";
import { callsNamed } from "../program/named-calls.js";
import { Project } from "../program/project.js";
import { Tables } from "../program/tables.js";
import { returnsThenable } from "../shadows/execution.js";
import { Executions } from "../shadows/execution-index.js";
import { findHandOvers, type HandOverReaders } from "../shadows/hand-overs.js";
import { findRouteCalls } from "../shadows/route-calls.js";
import { UseFinder } from "../shadows/use-finder.js";
import { Evaluator } from "../values/evaluator.js";
import { type BodyEdit, editedBodies, shiftOf } from "./edited-bodies.js";
import { keepsOutwardTypes } from "./outward-types.js";
import type { FileNotes, ScanNotes } from "./scan-notes.js";

/** For a scan that only looks for things, and so needs no decorators or manifests. */
class UnmarkedReaders extends Tables {
  readonly annotations = { on: () => [], isErased: () => false };
  readonly given = { to: () => [] };
  readonly markers = { componentNameOf: () => undefined };
  readonly bases = { of: () => ({ sure: [], possible: [] }) };
  readonly evaluator = new Evaluator(this);
  readonly executions = new Executions(this, this.annotations, this.given, { of: () => undefined });
}

/** One version of a program, with those of its files that are not the same in the other. */
export interface Version {
  readonly program: Program;
  readonly checker: Checker;
  readonly edited: readonly ts.SourceFile[];
}

export class HarmlessEdits {
  readonly #old: HandOverReaders;
  readonly #now: HandOverReaders;

  /** `notes` and `problems` come from planning `old`. `now` has the same files. */
  constructor(
    private readonly ts: Compiler,
    private readonly notes: ScanNotes,
    private readonly problems: readonly Problem[],
    old: Version,
    now: Version,
  ) {
    const readersOf = ({ program, checker, edited }: Version): HandOverReaders => {
      const checked = new CheckedProgram(ts, program, checker, new Problems(), new Project(ts, program, edited));
      // The other files may give a function further names.
      for (const name of notes.calledNames) checked.reliance.calledNames.add(name);
      return new UnmarkedReaders(checked, notes.functionChoice);
    };
    this.#old = readersOf(old);
    this.#now = readersOf(now);
  }

  /** Undefined unless all the edits to the file are harmless. Both versions must be free of syntax errors. */
  in(before: ts.SourceFile, after: ts.SourceFile): Shift | undefined {
    const { ts, problems } = this;
    const notes = this.notes.files.get(before.fileName);
    // In JavaScript, a statement anywhere may declare a member.
    if (!notes || before.flags & ts.NodeFlags.JavaScriptFile) return undefined;
    // `import.meta` or JSX inside a function can turn a script into a module.
    if (ts.isExternalModule(before) !== ts.isExternalModule(after)) return undefined;
    const edits = editedBodies(ts, before, after, (edit) => this.#isHarmless(edit, notes));
    if (!edits || importsUsedIn(this.#old, before) !== importsUsedIn(this.#now, after)) return undefined;

    const shift = shiftOf(before, after, edits);
    const hasProblem = ({ before: { body } }: BodyEdit): boolean =>
      problems.some(
        ({ place }) => place?.file === before.fileName && body.pos <= place.start && place.start < body.end,
      );
    const hasMoved = (start: number): boolean =>
      JSON.stringify(before.getLineAndCharacterOfPosition(start)) !==
      JSON.stringify(after.getLineAndCharacterOfPosition(shift.position(start)));
    return edits.some(hasProblem) || notes.placed.some(hasMoved) ? undefined : shift;
  }

  #isHarmless(edit: BodyEdit, { found, read }: FileNotes): boolean {
    const { before, after } = edit;
    const { ts, notes } = this;
    const { words } = notes;
    if ([...found, ...read].some((each) => holds(before.body, each))) return false;
    if (read.some((each) => holds(each, before.body))) return false;
    if (words.size && [before, after].some(({ body }) => searchFor(words)(body.getSourceFile())(body))) return false;
    if (notes.classesWithHeld.has(before.getSourceFile().fileName) && mayGiveToThis(ts, after)) return false;
    if (addsToModule(ts, before) || addsToModule(ts, after)) return false;
    if (usesThisOfObject(ts, before) !== usesThisOfObject(ts, after)) return false;
    if (!keepsOutwardTypes(this.#old, this.#now, edit, notes) || this.#findsAnythingIn(after)) return false;
    if (!hasModifier(ts, before, ts.SyntaxKind.AsyncKeyword)) return true;
    return returnsThenable(this.#old, before) === returnsThenable(this.#now, after);
  }

  /** Looks for all that the old scan looked for. */
  #findsAnythingIn(code: FunctionWithBody): boolean {
    const { body } = code;
    const now = this.#now;
    const { ts, functions, executions, evaluator } = now;
    const { calledNames, wantedUses, wantedHandOvers, sought } = this.notes;
    callsNamed(now, [body], [...calledNames]);
    // An arrow with no braces hands its body on, which shows only from the arrow.
    if (wantedUses.size) new UseFinder(now, executions, [...wantedUses], evaluator).find(code);
    for (const wanted of wantedHandOvers) findHandOvers(now, code, wanted);
    if (sought.routes) findRouteCalls(now, evaluator, [body]);
    functions.in(ts.findAncestor(body, ts.isClassLike) ?? body.getSourceFile());
    return now.reliance.found.some((node) => holds(body, node) && node.getSourceFile() === body.getSourceFile());
  }
}

function holds(outer: ts.ReadonlyTextRange, inner: ts.ReadonlyTextRange): boolean {
  return outer.pos <= inner.pos && inner.end <= outer.end;
}

/** What `ScannedModule` looks for inside functions. */
function addsToModule(ts: Compiler, { body }: FunctionWithBody): boolean {
  return contains(ts, body, (node) => ts.isClassLike(node) || (ts.isStringLiteral(node) && namesAdapter(ts, node)));
}

/** `this.a = b`, or a call that is handed `this`. */
function mayGiveToThis(ts: Compiler, { body }: FunctionWithBody): boolean {
  return contains(ts, body, (node) => {
    const { parent } = node.kind === ts.SyntaxKind.ThisKeyword ? outermost(ts, node) : { parent: undefined };
    return !!parent && (isAccess(ts, parent) ? accessKinds(ts, parent).includes("set") : ts.isCallExpression(parent));
  });
}

/** That decides what the target of an object's method is. */
function usesThisOfObject(ts: Compiler, { body }: FunctionWithBody): boolean {
  const isOfObject = (holder: ts.Node | undefined): boolean =>
    !!holder && holder.pos < body.pos && !ts.isClassLike(holder.parent);
  return contains(ts, body, (node) => node.kind === ts.SyntaxKind.ThisKeyword && isOfObject(holderOfThis(ts, node)));
}

/** An import that nothing uses is left out of the output, and so loads nothing. */
function importsUsedIn(checked: CheckedProgram, file: ts.SourceFile): string {
  const used = namesUsedIn(checked, file);
  const imported = file.statements.flatMap((statement) => importedNames(checked.ts, statement));
  return imported.map(({ text }) => used.has(text)).join();
}
