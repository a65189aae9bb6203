// Below ES2022, the compiler lowers `this` to undefined in the static code of a class that has a legacy decorator. The
// user may not write it there, but weaving needs the object:
//
//   @Injectable() class Jobs { static count = 0; }   ->   static count = Jobs$count$set(Jobs, 0);
import type ts from "typescript";
import { effectiveTarget } from "../../compiler/options.js";
import { holderOfThis, scopeDeclaring } from "../../compiler/scopes.js";
import { decoratorsOf, isStatic } from "../../compiler/syntax.js";
import type { FileContext } from "./file-context.js";

/** What `this` is at `place`, which was parsed. */
export function thisAt(file: FileContext, place: ts.Node): ts.Expression {
  const { ts, b, options } = file;
  const holder = options.experimentalDecorators ? holderOfThis(ts, place) : undefined;
  const isInitializer = holder && (ts.isPropertyDeclaration(holder) || ts.isClassStaticBlockDeclaration(holder));
  if (!isInitializer || !isStatic(ts, holder) || !losesStaticThis(file, holder.parent)) return b.f.createThis();
  const { name } = holder.parent;
  if (!name) return b.f.getGeneratedNameForNode(holder.parent);
  const isHidden = (scopeDeclaring(ts, place, name.text)?.pos ?? -1) >= holder.pos;
  return isHidden ? b.f.createThis() : b.id(name.text);
}

export function losesStaticThis({ ts, options }: FileContext, node: ts.Node): boolean {
  const isLowered = options.experimentalDecorators && effectiveTarget(ts, options) < ts.ScriptTarget.ES2022;
  if (!isLowered || !ts.isClassDeclaration(node)) return false;
  const parameters = node.members.findLast(ts.isConstructorDeclaration)?.parameters ?? [];
  return [node, ...parameters].some((each) => decoratorsOf(ts, each).length);
}
