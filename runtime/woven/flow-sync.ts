// cflow for browsers, which have no AsyncLocalStorage: a flow ends at its first await.
import { type ControlFlow, controlFlow, type Entries } from "../control-flow.js";
import { shared } from "../shared.js";

const state = shared<{ current?: Entries }>("syncFlow", () => ({}));

const flow = controlFlow({
  getStore: () => state.current,
  run(entries, callback) {
    const outer = state.current;
    state.current = entries;
    try {
      return callback();
    } finally {
      state.current = outer;
    }
  },
});

export const inside: ControlFlow["inside"] = flow.inside;
export const enter: ControlFlow["enter"] = flow.enter;
