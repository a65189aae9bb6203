// Which methods a cache's advisor may cache, and which caches an eviction must reach.
import { cached } from "../../model/collections.js";
import type { Shadow } from "../../model/shadows.js";
import { isOwnAnnotation } from "../../model/types.js";
import { annotationsAskedBy } from "../../pointcut/asked-annotations.js";
import type { Matcher } from "../../pointcut/match.js";
import { partsOf, type ResolvedPointcut } from "../../pointcut/resolved.js";
import type { AdviceApplication, Applications } from "../applications.js";
import type { Advice } from "../aspects.js";
import { type AdviceItem, isSurely, itemsOf, kindsOf } from "./items.js";
import { givesVoid } from "./obstacles.js";
import { optionOf } from "./options.js";

const [isCacheable, isEviction] = [isOwnAnnotation("Cacheable"), isOwnAnnotation("CacheEvict")];

export function evicts({ member }: Shadow): boolean {
  return member.annotations.some(isEviction);
}

/** Whether a cache in the advisor has work at the shadow. A method that it only happens to match may have effects. */
export function mayCache({ shadow, advice }: AdviceApplication, matcher: Matcher): boolean {
  if (evicts(shadow) || shadow.member.annotations.some(isCacheable)) return true;
  return !givesVoid(shadow) && singlesOut(advice.pointcut, shadow, matcher);
}

/** By its name, or by an annotation that is written on it. */
function singlesOut(pointcut: ResolvedPointcut, shadow: Shadow, matcher: Matcher): boolean {
  if (pointcut.kind === "not" || matcher.evaluate(pointcut, shadow).test === false) return false;
  const parts = partsOf(pointcut);
  if (parts.length) return parts.some((part) => singlesOut(part, shadow, matcher));
  if (pointcut.kind === "withincode") return false;
  if (annotationsAskedBy(pointcut, "member").length) return true;
  if (pointcut.kind === "regex") return !pointcut.matches(`${shadow.member.owner.qualifiedName}.anyOtherMember`);
  return "signature" in pointcut && pointcut.signature.form !== "constructor" && pointcut.signature.name.some(Boolean);
}

/** The names that each advisor's cache has entries of. */
export class NamedCaches {
  /** Undefined is a name that the build does not know. */
  readonly #names = new Map<Advice, Set<string | undefined>>();

  constructor(applications: Applications) {
    for (const application of [...applications.values()].flat()) {
      if (application.kind !== "advice" || application.advice.aspect.settings.per) continue;
      if (!kindsOf(application.advice).flat().includes("cache")) continue;
      for (const use of application.shadow.member.annotations.filter(isCacheable)) {
        const name = optionOf(use, "name");
        const [options] = use.values() ?? [{ kind: "unknown" }];
        const isOpen =
          !!options &&
          typeof options === "object" &&
          (options.kind === "object" ? options.isOpen : options.kind === "unknown");
        if (name !== undefined || isOpen)
          cached(this.#names, application.advice, () => new Set()).add(typeof name === "string" ? name : undefined);
      }
    }
  }

  /** The caches that hold what the shadow evicts, though their pointcuts do not select it. */
  missingAt(shadow: Shadow, present: readonly AdviceItem[]): AdviceItem[] {
    if (!this.#names.size || shadow.kind !== "execution") return [];
    const evicted = shadow.member.annotations.filter(isEviction).map((use) => optionOf(use, "name"));
    return [...this.#names].flatMap(([advice, names]) => {
      const isReached = evicted.some((name) => typeof name !== "string" || names.has(name) || names.has(undefined));
      if (!isReached || present.some(({ application }) => application.advice === advice)) return [];
      return itemsOf({ kind: "advice", shadow, test: true, advice, values: [] }).filter((item) =>
        isSurely(item, "cache"),
      );
    });
  }
}
