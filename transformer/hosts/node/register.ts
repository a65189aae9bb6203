// `node --import heddle/register`: runs TypeScript, woven, with no build step.
import Module from "node:module";
import { pathToFileURL } from "node:url";
import { isMainThread, parentPort } from "node:worker_threads";
import { hostError } from "../../session/host-error.js";
import { syncHooks } from "./import-hooks.js";
import { detection } from "./module-format.js";
import { hasSoundSyncHooks } from "./node-versions.js";
import { hookRequire } from "./require-hooks.js";

// These take Node's hooks and ignore them, and compile TypeScript themselves.
if (process.versions.bun) throw hostError("notNode", "Bun");
if (process.versions.deno) throw hostError("notNode", "Deno");

const { registerHooks } = Module as { registerHooks?: (hooks: typeof syncHooks) => unknown };
const usesSyncHooks = !!registerHooks && hasSoundSyncHooks(process.versions.node);
/** `--require` also runs in the thread that Node starts for `module.register`, where it must not be called again. */
const isHooksThread = !isMainThread && !parentPort;

process.setSourceMapsEnabled(true);
hookRequire(usesSyncHooks && !!process.features.require_module);
if (usesSyncHooks) registerHooks(syncHooks);
else if (!isHooksThread) Module.register("./import-hooks.js", pathToFileURL(__filename), { data: detection });
