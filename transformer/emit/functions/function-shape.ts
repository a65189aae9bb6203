// The few shapes that a woven function can take. `shapeOf` chooses one, and execution.ts builds it.
import type { ShadowPlan } from "../../plan/file-plan.js";
import { needsArguments, wraps } from "../../plan/layer-traits.js";
import { functionKindOf, mustGoAsync } from "../advice/stage-shape.js";

/**
 * inline   No layer needs the body as a function, so it stays where it is:
 *
 *            find(id) { $Log().enter(); return rows.get(id); }
 *
 * moved    The body becomes a function with the same parameters, for a layer to call:
 *
 *            find(id) { return $Cache()[cached$direct](find$body, this, site, id); }
 *
 * shared   The body moves, but must go on using the outer function's variables, because a default has captured one or
 *          a pattern has been taken apart there. It is a closure, and the layers pass copies along:
 *
 *            find(id, peek = () => id) {
 *              const find$body = (id$copy, peek$copy) => { id = id$copy; peek = peek$copy; … };
 *              …
 *            }
 */
export type BodyShape = "inline" | "moved" | "shared";

/**
 * asWritten   No layer needs the arguments, so the list is untouched:
 *
 *               f({ id }, n = 1) { advice; … }
 *
 * late        Each argument gets a name. A pattern, if there is one, is taken apart after the before advice:
 *
 *               f(arg0, n = 1) { advice; var { id } = arg0; … }
 *
 * atEntry     A later default uses the pattern, or the body declares a name that it uses. So it is taken apart first:
 *
 *               f(arg0, n$passed = undefined) { var [{ id }, n = id] = [arg0, n$passed]; advice; … }
 *
 * inList      The same, in a generator or a constructor, where it must happen before the body starts:
 *
 *               *f(arg0, ...{ unpack: [{ id }] = [arg0] }) {…}
 */
export type ParameterShape = "asWritten" | "late" | "atEntry" | "inList";

/**
 * Where the functions go that weaving declares, such as a moved body.
 *
 * hoisted   function Users$find$body(id) {…}    after the class, where it is made once
 * local     const find$body = (id) => {…};      inside the function, where it keeps its scope
 */
export type HelperPlace = "hoisted" | "local";

export interface FunctionShape {
  readonly body: BodyShape;
  readonly parameters: ParameterShape;
  readonly helpers: HelperPlace;
}

/** All about a function's own code that bears on its shape. */
export interface FunctionTraits {
  readonly isConstructor: boolean;
  /** Advice that is not among the layers runs first, and is handed the arguments. */
  readonly hasAdviceAhead: boolean;
  readonly hasPattern: boolean;
  /** A default after a pattern is more than a literal, so the order of the two shows. */
  readonly hasOrderedDefault: boolean;
  /** The parameter list mentions a name that the body declares for itself. */
  readonly hasNameClash: boolean;
  /** A default makes a closure over a parameter that the body assigns. */
  readonly sharesVariables: boolean;
  /** The body would mean the same outside the function's scope. */
  readonly canHoist: boolean;
}

/**
 * | the body must move | a pattern must be taken apart first, or a variable is shared | body   | parameters        |
 * | ------------------ | ------------------------------------------------------------ | ------ | ----------------- |
 * | no                 | no                                                           | inline | asWritten or late |
 * | no                 | yes                                                          | inline | any               |
 * | yes                | no                                                           | moved  | late              |
 * | yes                | yes                                                          | shared | atEntry or inList |
 */
export function shapeOf({ layers, completion }: ShadowPlan, traits: FunctionTraits): FunctionShape {
  const helpers = traits.canHoist ? "hoisted" : "local";
  const namesArguments = traits.hasAdviceAhead || layers.some(needsArguments);
  const clashes = namesArguments && traits.hasNameClash;
  // A generator binds its parameters when it is called, and not when it starts. A constructor's body cannot move freely.
  const staysInList = functionKindOf(completion).generator || (clashes && traits.isConstructor);
  const early = staysInList ? "inList" : "atEntry";
  const unpacksEarly = traits.hasPattern && (staysInList || clashes || traits.hasOrderedDefault);

  const moves = layers.some(wraps) || mustGoAsync(layers, completion) || (clashes && !staysInList);
  if (!moves)
    return { body: "inline", parameters: !namesArguments ? "asWritten" : unpacksEarly ? early : "late", helpers };
  if (unpacksEarly || traits.sharesVariables) return { body: "shared", parameters: early, helpers: "local" };
  return { body: "moved", parameters: "late", helpers };
}
