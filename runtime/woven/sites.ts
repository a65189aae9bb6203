// What only some join points have to tell.
import { FACTS, type SiteFacts } from "../site-facts.js";
import type { Annotation, Site } from "../types.js";

/** They come late and are not enumerable, as a signature's own annotations are. */
export function withParameterAnnotations(site: Site, get: () => Annotation[][]): Site {
  Object.defineProperty(site.signature, "parameterAnnotations", { get, enumerable: false });
  return site;
}

export function withCaller(site: Site, caller: Site): Site {
  return { ...site, caller: caller.signature };
}

export function withFacts(site: Site, facts: SiteFacts): Site {
  Object.defineProperty(site.signature, FACTS, { value: facts });
  return site;
}

const localSites = new WeakMap<Annotation, Map<string, Site>>();

/** One site for each time that a class inside a function is defined, which `annotation` stands for. */
export function perClass(annotation: Annotation | undefined, id: string, make: () => Site): Site {
  if (!annotation) return make();
  let sites = localSites.get(annotation);
  if (!sites) localSites.set(annotation, (sites = new Map<string, Site>()));
  let site = sites.get(id);
  if (!site) sites.set(id, (site = make()));
  return site;
}
