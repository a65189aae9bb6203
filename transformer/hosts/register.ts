// `node --import heddle/register`: runs TypeScript, woven, with no build step.
import { register } from "node:module";
import { pathToFileURL } from "node:url";
import { hookRequire } from "./loader/commonjs.js";

process.setSourceMapsEnabled(true);
hookRequire();
register("./loader/hooks.js", pathToFileURL(__filename));
