// The functions that a `callback()` selects: those handed to the calls that its signature matches.
import { cached, once, unique } from "../model/collections.js";
import type { HandedFunction, HandedMethod, HandOver, UntracedFunction } from "../model/functions.js";
import { isMethodExecution, membersOf, placeOf, type Shadow } from "../model/shadows.js";
import type { Member, TypeDeclaration } from "../model/types.js";
import type { World } from "../model/world.js";
import { matchesSignature, type SignatureDesignator } from "./match-signature.js";
import type { TypeMatcher } from "./match-types.js";

export interface Handed {
  /** By `placeOf`. */
  readonly functions: ReadonlyMap<string, HandedFunction>;
  /** The arguments of matching calls that may be other functions. */
  readonly untraced: HandOver["untraced"];
  /** What may match, though the build cannot see what it is handed. */
  readonly unseen: readonly HandOver[];
  /** The calls that match. */
  readonly calls: readonly Shadow[];
}

export class Callbacks {
  readonly #handed = new Map<SignatureDesignator, Handed>();
  readonly #methods = once(() => {
    const byName = new Map<string, { shadow: Shadow; member: Member }[]>();
    for (const { executions, unnamedExecutions } of this.world.modules)
      for (const shadow of unique([...executions, ...unnamedExecutions]).filter(isMethodExecution))
        for (const member of membersOf(shadow)) cached(byName, member.name, () => []).push({ shadow, member });
    return byName;
  });

  constructor(
    private readonly world: Pick<World, "modules" | "types">,
    private readonly types: TypeMatcher,
  ) {}

  of(designator: SignatureDesignator): Handed {
    return cached(this.#handed, designator, () => this.#find(designator));
  }

  #find(designator: SignatureDesignator): Handed {
    const asCall = { ...designator, kind: "call" } as const;
    const named = this.world.modules.flatMap((module) => module.handOvers(designator.signature.name));
    const handOvers = named.filter(
      ({ call }) => call && matchesSignature(this.types, asCall, call.member, call.receivers),
    );
    // A class that passes an argument on to its own method was given it by a call that has been counted.
    const isPassedOn = ({ call }: HandOver, { isParameter }: UntracedFunction): boolean =>
      isParameter && call?.within === call?.member.owner && call?.member.kind !== "function";
    const lost = handOvers.flatMap((handOver) =>
      handOver.untraced.map((each) => ({ each, handOver, ...(each.method && this.#implementationsOf(each.method)) })),
    );
    const overrides = lost.flatMap(({ shadows = [] }) => shadows.map((shadow) => ({ shadow, distance: Infinity })));
    return {
      functions: farthestByPlace([...handOvers.flatMap(({ functions }) => functions), ...overrides]),
      untraced: lost.flatMap(({ each, handOver, areAll }) => (areAll || isPassedOn(handOver, each) ? [] : [each])),
      unseen: [...named.filter(({ call }) => !call), ...handOvers.filter(({ isLost }) => isLost)],
      calls: handOvers.flatMap(({ call }) => call ?? []),
    };
  }

  /** There may be others where objects implement it, which any function can make, or where a class has only its shape. */
  #implementationsOf({ name, receivers }: HandedMethod): { shadows: Shadow[]; areAll: boolean } {
    const isDeclared = (type: TypeDeclaration): boolean =>
      receivers.some((each) => this.types.hierarchy.isSubtype(type, each));
    const hasShape = ({ type }: TypeDeclaration): boolean =>
      receivers.some((each) => this.world.types.isAssignable(type, each.type));
    const named = (this.#methods().get(name) ?? []).filter(({ member }) => !member.modifiers.includes("static"));
    const shadows = named.filter(({ member }) => isDeclared(member.owner)).map(({ shadow }) => shadow);
    const leavesDoubt = (owner: TypeDeclaration): boolean =>
      isDeclared(owner)
        ? owner.kind === "object"
        : (owner.kind === "class" || owner.kind === "object") && hasShape(owner);
    return { shadows, areAll: shadows.length > 0 && !named.some(({ member }) => leavesDoubt(member.owner)) };
  }
}

/** A literal that several calls are handed, through wrappers, goes by the outermost. */
export function farthestByPlace(functions: readonly HandedFunction[]): Map<string, HandedFunction> {
  const byPlace = new Map<string, HandedFunction>();
  for (const each of functions) {
    const place = placeOf(each.shadow);
    if (each.distance > (byPlace.get(place)?.distance ?? -1)) byPlace.set(place, each);
  }
  return byPlace;
}
