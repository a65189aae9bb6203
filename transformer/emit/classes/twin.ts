// A twin is a copy of an around advice with its join point compiled away. It sits in the same class, so it keeps
// the advice's scope and private members, and it has a symbol for a name, so frameworks that scan do not see it.
//
//   time(pjp) { …pjp.proceed()… }
//   [time$direct](proceed, target, site, ...args) {
//     if (this.time !== time$original) return this.time(heddle.proceeding(site, proceed, target, args));
//     …proceed.apply(target, args)…
//   }
//
// The first line covers what the build cannot see: a stub in a test, or a subclass from another program.
import type ts from "typescript";
import { parametersOf } from "../../compiler/syntax.js";
import type { ClassPlan } from "../../plan/file-plan.js";
import { twinKey } from "../advice/advice-calls.js";
import type { FileContext } from "../file/file-context.js";
import { aheadKey } from "../functions/ahead.js";
import { TwinCode } from "./twin-code.js";

/** `original` names the variable that holds the advice's function. */
export function twinsOf(
  file: FileContext,
  advice: ts.MethodDeclaration,
  { method, ahead }: ClassPlan["twins"][number],
  original: string,
): ts.MethodDeclaration[] {
  const twin = (): Twin => new Twin(file, advice, method, original);
  return ahead && !file.settings.coverage ? [twin().direct(), twin().ahead(ahead.resumesAt)] : [twin().direct()];
}

class Twin {
  readonly #code: TwinCode;
  readonly #bound: readonly ts.ParameterDeclaration[];
  readonly #boundNames: readonly string[];

  constructor(
    private readonly file: FileContext,
    private readonly advice: ts.MethodDeclaration,
    private readonly method: string,
    private readonly original: string,
  ) {
    this.#code = new TwinCode(file, advice);
    this.#bound = parametersOf(file.ts, advice).slice(1);
    this.#boundNames = this.#bound.map(({ name }) => (name as ts.Identifier).text);
  }

  direct(): ts.MethodDeclaration {
    const { file, advice, method } = this;
    const { ts, b } = file;
    const code = this.#code;
    const [key, proceed] = [twinKey(file, method), code.names.get("proceed")];
    const joinPoint = file.runtime("core", "proceeding", code.site, proceed, code.target, code.args);
    const general = b.method(b.f.createThis(), method, joinPoint, ...this.#boundNames);
    // Coverage would count a copy as more code, and the advice itself as never run.
    if (file.settings.coverage) {
      const bound = this.#boundNames.map((name) => b.parameter(name));
      return b.methodAt(key, code.parameters([proceed], bound), [b.return(general)]);
    }
    const generator = !!advice.asteriskToken;
    const async = !!advice.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.AsyncKeyword);
    const guard = b.if(this.#isReplaced(), b.return(generator ? b.delegate(general) : general));
    const [directives, statements] = code.statements();
    const body = [...directives, guard, ...statements.map((each) => code.compiled(each))];
    // The compiler asks the original whether `super` needs help in a lowered async generator.
    return ts.setOriginalNode(b.methodAt(key, this.#parameters([proceed]), body, { async, generator }), advice);
  }

  /**
   * It returns a sign in place of proceeding, with what is left to do from its statement `resumesAt`:
   *
   *   const started = now();
   *   return heddle$ahead.proceedThen((body) => { try { return body.outcome(); } finally { record(started); } });
   */
  ahead(resumesAt: number | undefined): ts.MethodDeclaration {
    const { file, advice, method } = this;
    const { ts, b } = file;
    const code = this.#code;
    const leading = [code.names.get("woven"), code.names.get("depth")];
    const given = [...leading, code.site, code.target, b.array(this.#boundNames), code.args];
    const general = file.runtime("ahead", "replaced", b.f.createThis(), b.literal(method), ...given);
    const isReentered = b.member(file.helper("ahead", "reentry"), "skips");
    const guard = b.if(b.binary(isReentered, ts.SyntaxKind.BarBarToken, this.#isReplaced()), b.return(general));

    const [directives, statements] = code.statements();
    const cut = resumesAt === undefined ? statements.length : this.#indexOf(resumesAt, statements);
    const start = statements.slice(0, cut).map((each) => code.compiled(each, () => file.helper("ahead", "PROCEED")));
    if (cut < statements.length) {
      const body = code.names.get("body");
      const rest = statements.slice(cut).map((each) => code.compiled(each, () => b.method(body, "outcome")));
      start.push(b.return(file.runtime("ahead", "proceedThen", b.mappedTo(advice.name, b.arrow([body], rest)))));
    }
    return b.methodAt(aheadKey(file, method), this.#parameters(leading), [...directives, guard, ...start]);
  }

  /** Where the statement that was written at `index` is now. */
  #indexOf(index: number, statements: readonly ts.Statement[]): number {
    const { ts } = this.file;
    const written = (ts.getOriginalNode(this.advice) as ts.MethodDeclaration).body?.statements[index];
    const found = statements.findIndex((each) => ts.getOriginalNode(each) === written);
    if (found < 0) throw new Error(`the statement in which ${this.method} proceeds is gone from the syntax tree`);
    return found;
  }

  #isReplaced(): ts.Expression {
    const { b } = this.file;
    return b.f.createStrictInequality(b.member(b.f.createThis(), this.method), b.id(this.original));
  }

  #parameters(leading: readonly string[]): ts.ParameterDeclaration[] {
    const code = this.#code;
    const bound = this.#bound.map((each) => code.compiled(each));
    return code.parameters(leading, bound);
  }
}
