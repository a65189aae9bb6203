// cflow where there is AsyncLocalStorage, so that a flow follows await. Only programs that use cflow load it.
import { AsyncLocalStorage } from "node:async_hooks";
import { type ControlFlow, controlFlow, type Entries } from "../control-flow.js";
import { shared } from "../shared.js";

const flow = controlFlow(shared("flow", () => new AsyncLocalStorage<Entries>()));

export const inside: ControlFlow["inside"] = flow.inside;
export const enter: ControlFlow["enter"] = flow.enter;
