// What only some join points have to tell.
import type { Annotation, Site } from "../types.js";

/** They come late and are not enumerable, as a signature's own annotations are. */
export function withParameterAnnotations(site: Site, get: () => Annotation[][]): Site {
  Object.defineProperty(site.signature, "parameterAnnotations", { get, enumerable: false });
  return site;
}

export function withCaller(site: Site, caller: Site): Site {
  return { ...site, caller: caller.signature };
}
