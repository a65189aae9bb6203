// A timeout answers the caller while the body still runs. The interceptors outside it may need to know when that ends.
import type { JoinPoint, Signature } from "../types.js";
import { FlowMap } from "./flow-map.js";

interface BodyWatcher {
  readonly signature: Signature;
  readonly listener: (body: Promise<unknown>) => void;
}

/** By interceptor, the nearest call that it is watching. */
const watchers = new FlowMap<object, BodyWatcher>("bodyWatchers");

export function watchBody<T>(interceptor: object, watcher: BodyWatcher, work: () => T): T {
  return watchers.with(interceptor, watcher, work);
}

/** Gives the function that tells the interceptors around `call` of a body that is left running. */
export function abandoner({ signature }: JoinPoint): (body: Promise<unknown>) => void {
  const all = watchers.values();
  return (body) => all.forEach((each) => each.signature === signature && each.listener(body));
}
