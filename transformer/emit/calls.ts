// Advised calls, and the chains of accesses that lead to them. An optional chain with an advised link is written
// out as conditionals, so that a link that is skipped runs no advice and evaluates no argument:
//
//   a?.snap(x)   ->   a != null ? Camera$snap$call(a.snap, a, x) : undefined
import type ts from "typescript";
import { isAccess, unwrap } from "../compiler/syntax.js";
import type { ShadowPlan } from "../plan/file-plan.js";
import type { Fields } from "./fields.js";
import type { UseContext } from "./use-context.js";
import { declareHelper, type Helper } from "./use-helpers.js";
import type { FrameArgument } from "./values.js";

type Call = ts.CallExpression | ts.TaggedTemplateExpression;
type Link = ts.AccessExpression | Call;

/** A value part way along a chain, and the `this` for calling it. */
interface Step {
  readonly value: ts.Expression;
  readonly receiver?: ts.Expression | undefined;
}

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
    const links = this.#isLink(end) && (!deletes || ts.isOptionalChain(end)) ? this.#linksTo(end) : [];
    const [first] = links;
    if (!first || !links.some((link) => uses.has(isAccess(ts, link) ? "get" : "call", link))) return undefined;

    const follow = (index: number, step: Step): ts.Expression => {
      const link = links[index];
      if (!link) return deletes ? b.f.createDeleteExpression(step.value) : step.value;
      const next = (from: Step): ts.Expression => follow(index + 1, this.#apply(link, from, links[index + 1]));
      if (ts.isTaggedTemplateExpression(link) || !link.questionDotToken) return next(step);
      const [tested, value] = uses.twice(step.value);
      return b.f.createParenthesizedExpression(
        b.choose(b.present(tested), next({ ...step, value }), deletes ? b.literal(true) : uses.file.undefined),
      );
    };
    return follow(0, { value: uses.visit(this.#operandOf(first)) });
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

  #apply(link: Link, { value, receiver }: Step, next: Link | undefined): Step {
    const { uses, fields } = this;
    const { file } = uses;
    const { ts, b } = file;
    if (isAccess(ts, link)) {
      const losesThis =
        next &&
        !isAccess(ts, next) &&
        (uses.has("get", link) || uses.has("call", next) || (ts.isCallExpression(next) && next.questionDotToken));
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
