// cflow for browsers, which have no AsyncLocalStorage: a flow ends at its first await.
import { type ControlFlow, controlFlow, type Entries } from "../control-flow.js";

let current: Entries | undefined;

const flow = controlFlow({
  getStore: () => current,
  run(entries, callback) {
    const outer = current;
    current = entries;
    try {
      return callback();
    } finally {
      current = outer;
    }
  },
});

export const inside: ControlFlow["inside"] = flow.inside;
export const enter: ControlFlow["enter"] = flow.enter;
