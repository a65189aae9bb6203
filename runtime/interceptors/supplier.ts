import type { MethodInterceptor } from "../types.js";
import { kept } from "./test-state.js";

/** Gives the one interceptor of a class that serves annotations with no advisor. */
export function supplier(type: new () => MethodInterceptor): () => MethodInterceptor {
  const make = (): MethodInterceptor => Object.assign(new type(), { isSupplied: true });
  return () => kept(type, make);
}
