// Advised calls, and the chains of accesses that lead to them. A link that `?.` skips runs no advice and evaluates no
// argument:
//
//   a?.snap(x)   ->   heddle$syntax.ifPresent(a)?.(Camera$snap$call(a.snap, a, x))
//
// Each advised link nests the ones before it, and the compiler prints by recursion. So a long chain goes in steps:
//
//   a.b().c()…y().z()   ->   (_a = c(b(a)), …, z(y(_a)))
import type ts from "typescript";
import { isAccess, unwrap } from "../../compiler/syntax.js";
import type { ShadowPlan } from "../../plan/file-plan.js";
import type { FrameArgument } from "../advice/values.js";
import type { Fields } from "./fields.js";
import { declareHelper, type Helper } from "./helpers.js";
import type { UseContext } from "./use-context.js";

type Call = ts.CallExpression | ts.TaggedTemplateExpression;
type Link = ts.AccessExpression | Call;

/** A value part way along a chain, and the `this` for calling it. */
interface Step {
  readonly value: ts.Expression;
  readonly receiver?: ts.Expression | undefined;
}

const MOST_NESTED = 16;

export class Calls {
  constructor(
    private readonly uses: UseContext,
    private readonly fields: Fields,
  ) {}

  /** The woven form of `node`, if it is a `new` or ends a chain with an advised link. */
  weave(node: ts.Node): ts.Expression | undefined {
    const { uses } = this;
    const { ts, b } = uses.file;
    if (ts.isNewExpression(node)) return this.#construction(node);
    const deletes = ts.isDeleteExpression(node);
    const end = deletes ? unwrap(ts, node.expression) : node;
    const last = this.#isLink(end) && (!deletes || ts.isOptionalChain(end)) ? this.#linksTo(end) : [];
    if (!last.some(this.#isAdvised)) return undefined;
    const links = this.#wholeChainIfLong(last);
    const start = { value: uses.visit(this.#operandOf(links[0] as Link)) };
    const { value } = this.#follow(start, this.#runsOf(links), (step, run) => this.#run(step, run, links, deletes));
    return b.replacing(node, deletes ? b.f.createStrictInequality(value, b.literal(false)) : value);
  }

  readonly #isAdvised = (link: Link): boolean =>
    this.uses.has(isAccess(this.uses.file.ts, link) ? "get" : "call", link);

  /** A short chain keeps its other links as they are written. */
  #wholeChainIfLong(last: Link[]): Link[] {
    const groups = [last];
    for (let [first] = last; first;) {
      const inner = unwrap(this.uses.file.ts, this.#operandOf(first));
      const group = this.#isLink(inner) ? this.#linksTo(inner) : [];
      groups.unshift(group);
      [first] = group;
    }
    const links = groups.slice(groups.findIndex((group) => group.some(this.#isAdvised))).flat();
    return links.length > MOST_NESTED ? links : last;
  }

  /** Each `?.` with the links that it may skip, up to the next. Any other link is a run of its own. */
  #runsOf(links: readonly Link[]): Link[][] {
    const { ts } = this.uses.file;
    const runs: Link[][] = [];
    for (const link of links) {
      const open = ts.isOptionalChain(link) && !link.questionDotToken ? runs.at(-1) : undefined;
      if (open) open.push(link);
      else runs.push([link]);
    }
    return runs;
  }

  #run(step: Step, run: readonly Link[], links: readonly Link[], deletes: boolean): Step {
    const { file } = this.uses;
    const { ts, b } = file;
    const apply = (from: Step): Step =>
      this.#follow(from, run, (at, link) => {
        const next = links[links.indexOf(link) + 1];
        const reached = this.#apply(link, at, next);
        return deletes && !next ? { value: b.f.createDeleteExpression(reached.value) } : reached;
      });
    if (!ts.isOptionalChain(run[0] as Link)) return apply(step);
    const [tested, again] = this.uses.twice(step.value);
    const { value, receiver } = apply({ ...step, value: again });
    const question = b.f.createToken(ts.SyntaxKind.QuestionDotToken);
    return {
      value: b.f.createCallChain(file.runtime("syntax", "ifPresent", tested), question, undefined, [value]),
      receiver,
    };
  }

  /** Takes `start` through `parts`, putting the value aside whenever it has been nested often enough. */
  #follow<Part>(start: Step, parts: readonly Part[], take: (step: Step, part: Part) => Step): Step {
    const { ts, b } = this.uses.file;
    const earlier: ts.Expression[] = [];
    let [step, nested] = [start, 0];
    let kept: ts.Identifier | undefined;
    for (const part of parts) {
      // A member that is put aside would lose its object as `this`.
      if (nested++ >= MOST_NESTED && !isAccess(ts, step.value)) {
        earlier.push(b.assign((kept ??= this.uses.temporary()), step.value));
        [step, nested] = [{ ...step, value: kept }, 0];
      }
      step = take(step, part);
    }
    if (!earlier.length) return step;
    const steps = b.f.createCommaListExpression([...earlier, step.value]);
    return { ...step, value: b.f.createParenthesizedExpression(steps) };
  }

  #isLink(node: ts.Node): node is Link {
    const { ts } = this.uses.file;
    return isAccess(ts, node) || ts.isCallExpression(node) || ts.isTaggedTemplateExpression(node);
  }

  #operandOf(link: Link): ts.Expression {
    return this.uses.file.ts.isTaggedTemplateExpression(link) ? link.tag : link.expression;
  }

  /** The links that must be woven together: a call with its callee's access, and all of an optional chain. */
  #linksTo(end: Link): Link[] {
    const { ts } = this.uses.file;
    const links = [end];
    for (let link = end; ; links.unshift(link)) {
      const inner = unwrap(ts, this.#operandOf(link));
      const isCallee = !isAccess(ts, link) && isAccess(ts, inner);
      if (!this.#isLink(inner) || !(isCallee || (ts.isOptionalChain(link) && ts.isOptionalChain(inner)))) return links;
      link = inner;
    }
  }

  #endsRun(link: Link, next: Link): boolean {
    const { ts } = this.uses.file;
    return ts.isOptionalChain(next) ? !!next.questionDotToken : ts.isOptionalChain(link);
  }

  #apply(link: Link, { value, receiver }: Step, next: Link | undefined): Step {
    const { uses, fields } = this;
    const { file } = uses;
    const { ts, b } = file;
    if (isAccess(ts, link)) {
      const losesThis =
        next && !isAccess(ts, next) && (uses.has("get", link) || uses.has("call", next) || this.#endsRun(link, next));
      const [object, again] = losesThis ? uses.twice(value) : [value];
      return { value: fields.get(link, fields.operandsOf(link, object)), receiver: again };
    }
    const plan = uses.take("call", link);
    const operands = [value, receiver ?? file.undefined];
    if (ts.isTaggedTemplateExpression(link)) {
      const template = uses.visit(link.template) as ts.TemplateLiteral;
      return {
        value: b.f.createTaggedTemplateExpression(
          plan || receiver ? this.#tag(link, plan, operands) : value,
          undefined,
          template,
        ),
      };
    }
    const args = link.arguments.map((argument) => uses.visit(argument));
    if (plan) return { value: this.#helper(plan, link, argumentsFor(uses, args))(operands, args) };
    return {
      value: b.mappedTo(
        link,
        receiver ? b.call(file.global("Reflect", "apply"), ...operands, b.array(args)) : b.call(value, ...args),
      ),
    };
  }

  /** The template stays a template, since a tag may rely on getting the same strings object each time. */
  #tag(
    link: ts.TaggedTemplateExpression,
    plan: ShadowPlan | undefined,
    operands: readonly ts.Expression[],
  ): ts.Expression {
    const { file } = this.uses;
    const { ts, b } = file;
    const values = ts.isTemplateExpression(link.template) ? link.template.templateSpans : [];
    const args = [link, ...values].map((_, index) => ({ name: `arg${index}`, rest: false }));
    const [callee, target] = [b.id("callee"), b.id("target")];
    const call = plan
      ? this.#helper(plan, link, args)([callee, target], [b.spread("args")])
      : b.call(file.global("Reflect", "apply"), callee, target, "args");
    return b.call(b.arrow(["callee", "target"], b.arrow([b.parameter("args", true)], call)), ...operands);
  }

  #helper(plan: ShadowPlan, place: Call, args: readonly FrameArgument[]): Helper {
    const { file } = this.uses;
    return declareHelper(file, plan, place, {
      operands: ["callee", "target"],
      args,
      perform: (named, values) =>
        file.b.call(file.global("Reflect", "apply"), named("callee"), named("target"), file.b.array(values)),
    });
  }

  #construction(node: ts.NewExpression): ts.Expression | undefined {
    const { uses } = this;
    const { b } = uses.file;
    const plan = uses.take("call", node);
    if (!plan) return undefined;
    const type = uses.visit(node.expression);
    const args = node.arguments?.map((argument) => uses.visit(argument)) ?? [];
    const helper = declareHelper(uses.file, plan, node, {
      operands: ["type"],
      args: argumentsFor(uses, args),
      perform: (named, values) => b.f.createNewExpression(b.id(named("type")), undefined, values),
    });
    return b.f.createParenthesizedExpression(helper([type], args));
  }
}

/** One parameter for each argument, up to the first spread. */
function argumentsFor({ file: { ts } }: UseContext, args: readonly ts.Expression[]): FrameArgument[] {
  const spread = args.findIndex(ts.isSpreadElement);
  const fixed = (spread < 0 ? args : args.slice(0, spread)).map((_, index) => ({ name: `arg${index}`, rest: false }));
  return spread < 0 ? fixed : [...fixed, { name: "rest", rest: true }];
}
