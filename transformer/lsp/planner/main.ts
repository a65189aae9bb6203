// The planner's process. Planning is synchronous, so it cannot share a thread with the server. As a process, it can
// also run out of memory, or lose its compiler, and simply be started again.
import type { ToPlanner } from "../data/messages.js";
import { Planner } from "./planner.js";

// A send fails only if the server has gone, and then this process is about to end.
const planner = new Planner((message) => void process.send?.(message, undefined, undefined, () => {}));
process.on("message", (message: ToPlanner) => planner.receive(message));
process.on("disconnect", () => process.exit());
