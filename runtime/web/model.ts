// What the @ModelAttribute methods give for a request. Each runs at most once, and only if a view or `modelOf` asks.
import { AsyncLocalStorage } from "node:async_hooks";
import { aspectOf } from "../instances.js";
import { shared } from "../shared.js";
import type { Class } from "../types.js";
import type { ModelMethod } from "../woven/web.js";
import { adviceFor, descriptionsOf } from "./descriptions.js";
import type { Model } from "./model-and-view.js";
import { currentController, currentRequest } from "./request.js";
import type { WebRequest } from "./types.js";

const results = shared("modelResults", () => new WeakMap<object, Map<ModelMethod, Promise<unknown>>>());
/** While one of the methods runs, which would otherwise wait for itself if it asked for the model. */
const underWay = shared("modelUnderWay", () => new AsyncLocalStorage<{ request: object; model: Model }>());

/** A superclass's first. One that is marked again in a subclass counts there. */
function methodsOf(holder: unknown): ModelMethod[] {
  const all = descriptionsOf(holder)
    .toReversed()
    .flatMap(({ modelMethods = [] }) => modelMethods);
  return all.filter((each) => all.findLast(({ method }) => method === each.method) === each);
}

/** The advice's attributes in its order, then the controller's. A later one replaces an earlier of the same name. */
export async function modelFor(request: object, controller: unknown): Promise<Model> {
  const known = results.get(request) ?? new Map<ModelMethod, Promise<unknown>>();
  results.set(request, known);
  const model: Model = {};
  // A static method has no instance on which to call its class's methods.
  for (const holder of [...adviceFor(controller), ...(typeof controller === "object" ? [controller] : [])]) {
    for (const each of methodsOf(holder)) {
      const target = (holder === controller ? holder : aspectOf(holder as Class)) as Record<string, () => unknown>;
      const run = async (): Promise<unknown> =>
        await Reflect.apply(target[each.method] as () => unknown, target, [request]);
      if (!known.has(each)) known.set(each, underWay.run({ request, model }, run));
      model[each.name] = await known.get(each);
    }
  }
  return model;
}

/** The request's model attributes. In a `@ModelAttribute` method, those that come before it. */
export async function modelOf<Attributes = Model>(
  request: Pick<WebRequest, "headers"> | undefined = currentRequest(),
): Promise<Attributes> {
  if (!request) throw new Error("Heddle: modelOf() was called outside a request. Call it under route() or fallback().");
  const partial = underWay.getStore();
  if (partial?.request === request) return { ...partial.model } as Attributes;
  return (await modelFor(request, currentController(request))) as Attributes;
}
