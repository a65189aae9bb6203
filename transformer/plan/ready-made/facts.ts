// What a site tells Heddle's interceptors about its method.
import { readyMadeName } from "../../model/interceptors.js";
import { isMethodExecution, type Shadow } from "../../model/shadows.js";
import { isOwnAnnotation, type Member, overriddenBy } from "../../model/types.js";
import type { SiteFacts } from "../file-plan.js";
import { type Item, mayBe } from "./items.js";
import { givesVoid } from "./obstacles.js";

function parameterNamesOf({ signature }: Member): string[] {
  return signature.parameters.map(({ name, rest }) => (rest ? `...${name}` : name));
}

export function factsAt(shadow: Shadow, items: readonly Item[]): SiteFacts | undefined {
  if (!isMethodExecution(shadow)) return undefined;
  const { member } = shadow;
  const has = (kind: "cache" | "background" | "limit"): boolean => items.some((item) => mayBe(item, kind));
  const isAnnotated = [...member.annotations, ...member.owner.annotations].some(readyMadeName);
  const overridden = isAnnotated ? overriddenBy(member) : [];
  const schemas = member.annotations.find(isOwnAnnotation("Validate"));
  const validated = overridden.find(({ owner }) => owner === schemas?.host);
  const isVoidByAlias = (): boolean =>
    givesVoid(shadow) && !/^(Promise<)?(void|undefined)>?$/.test(member.signature.returnText);
  const facts: SiteFacts = {
    ...(overridden.some(({ isAbstract }) => !isAbstract) && { overrides: true }),
    ...((has("cache") || has("background")) && isVoidByAlias() && { isVoid: true }),
    ...(has("limit") && !shadow.forwards && { marksAwaits: true }),
    ...(validated && { validates: parameterNamesOf(validated) }),
  };
  return Object.keys(facts).length ? facts : undefined;
}
