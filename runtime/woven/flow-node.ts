// cflow where there is AsyncLocalStorage, so that a flow follows await. Only programs that use cflow load it.
import { AsyncLocalStorage } from "node:async_hooks";
import { type ControlFlow, controlFlow, type Entries } from "../control-flow.js";

const shared = globalThis as { [key: symbol]: AsyncLocalStorage<Entries> | undefined };
const flow = controlFlow((shared[Symbol.for("heddle.flow")] ??= new AsyncLocalStorage()));

export const inside: ControlFlow["inside"] = flow.inside;
export const enter: ControlFlow["enter"] = flow.enter;
