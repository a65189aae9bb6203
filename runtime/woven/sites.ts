// What only some join points have to tell.
import { FACTS, type SiteFacts } from "../site-facts.js";
import type { Annotation, Signature, Site } from "../types.js";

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

const localSites = new WeakMap<Annotation, Map<string, unknown>>();

/** One site for each time that a class inside a function is defined, which `annotation` stands for. */
export function perClass<T>(annotation: Annotation | undefined, id: string, make: () => T): T {
  if (!annotation) return make();
  let sites = localSites.get(annotation);
  if (!sites) localSites.set(annotation, (sites = new Map<string, unknown>()));
  if (!sites.has(id)) sites.set(id, make());
  return sites.get(id) as T;
}

/**
 * The site of a method that subclasses inherit, for each `this`. The annotations that a subclass carries under `keys`
 * take the place of those of the method's own class, which follow the first `onMember`.
 */
export function byHeir(site: Site, onMember: number, keys: readonly symbol[]): (self: unknown) => Site {
  const sites = new WeakMap<object, Site>();
  const siteFor = (prototype: Record<symbol, (() => Annotation) | undefined>): Site => {
    const carried = keys.flatMap((key) => prototype[key] ?? []);
    if (!carried.length) return site;
    const get = (): Annotation[] => {
      const [all, ofHeir] = [site.signature.annotations, carried.map((read) => read())];
      const isReplaced = (each: Annotation): boolean =>
        ofHeir.some(({ name, package: from }) => name === each.name && from === each.package);
      return [...all.slice(0, onMember), ...ofHeir, ...all.slice(onMember).filter((each) => !isReplaced(each))];
    };
    const members = { ...Object.getOwnPropertyDescriptors(site.signature), annotations: { get } };
    return { ...site, signature: Object.defineProperties({}, members) as Signature };
  };
  return (self) => {
    const prototype = self ? (Object.getPrototypeOf(self) as Parameters<typeof siteFor>[0] | null) : null;
    if (!prototype) return site;
    let found = sites.get(prototype);
    if (!found) sites.set(prototype, (found = siteFor(prototype)));
    return found;
  };
}
