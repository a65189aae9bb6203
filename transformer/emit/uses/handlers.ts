// Before advice at the start of a catch clause:
//
//   catch (error) { if (error instanceof RangeError) $Errors().caught(error); … }
import type ts from "typescript";
import { holderOfThis } from "../../compiler/scopes.js";
import type { ShadowPlan } from "../../plan/file-plan.js";
import { AdviceCalls } from "../advice/advice-calls.js";
import { newSite } from "../advice/sites.js";
import type { InlineLayer } from "../advice/stage-shape.js";
import { Values } from "../advice/values.js";
import type { FileContext } from "../file/file-context.js";
import { thisAt } from "../file/this-value.js";
import { Facts } from "../functions/code-facts.js";

/** `node` has had its children woven already. */
export function weaveHandler(file: FileContext, plan: ShadowPlan, node: ts.CatchClause): ts.CatchClause {
  const { ts, b } = file;
  const { variableDeclaration: caught, block } = node;
  const original = ts.getOriginalNode(node);
  const names = file.names.scope(new Facts(file, [node]).mentioned);
  const written = caught?.name;
  const isNamed = written && ts.isIdentifier(written);
  const error = isNamed ? written.text : names.get("error");
  const self = holderOfThis(ts, original) ? thisAt(file, original) : file.undefined;

  const values = new Values(file, names, { self, target: self, args: [{ name: error, rest: false }] });
  const site = (): ts.Expression =>
    file.constant(`site handler ${plan.node}`, `${plan.owner}$catch$site`, () => newSite(file, plan));
  const calls = new AdviceCalls(file, site, plan);
  const advice = (plan.layers as InlineLayer[]).map((layer) =>
    b.if(values.test(layer.test), b.statement(b.mappedTo(original, calls.direct(layer, values)))),
  );
  // A pattern's defaults cannot see the declarations of the block, so that stays a block of its own.
  const rest = written && !isNamed ? [b.declare("let", written, error), block] : block.statements;
  const body = rest === block.statements ? b.f.updateBlock(block, [...advice, ...rest]) : b.block([...advice, ...rest]);
  return ts.setOriginalNode(b.replacing(node, b.f.createCatchClause(isNamed ? caught : error, body)), node);
}
