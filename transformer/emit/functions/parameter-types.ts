// The compiler writes `design:paramtypes` from the woven parameter list. A decorator takes back what weaving added.
import type ts from "typescript";
import { decoratorsOf, isThisParameter } from "../../compiler/syntax.js";
import type { FileContext } from "../file/file-context.js";

/** For `holder`, which is the method or the constructor's class. `written` is undefined if weaving made the constructor. */
export function parameterTypesAsWritten(
  file: FileContext,
  holder: ts.Node,
  written: readonly ts.ParameterDeclaration[] | undefined,
  woven: readonly ts.ParameterDeclaration[],
): ts.Decorator[] {
  const { ts, b, options } = file;
  if (!options.emitDecoratorMetadata || (written && written.length >= woven.length)) return [];
  if (![holder, ...woven].some((each) => decoratorsOf(ts, each).length)) return [];
  // Its metadata would hide the parent's from dependency injection.
  if (!written) return [b.f.createDecorator(file.helper("classes", "inheritParameterTypes"))];
  const { length } = written.filter((each) => !isThisParameter(ts, each));
  return [b.f.createDecorator(file.runtime("classes", "keepParameterTypes", b.literal(length)))];
}

/** `decorators` go last, so they are applied first. */
export function withDecorators(
  { ts }: FileContext,
  modifiers: readonly ts.ModifierLike[] | undefined,
  decorators: readonly ts.Decorator[],
): readonly ts.ModifierLike[] | undefined {
  if (!decorators.length) return modifiers;
  return modifiers?.toSpliced(modifiers.findLastIndex(ts.isDecorator) + 1, 0, ...decorators) ?? decorators;
}
