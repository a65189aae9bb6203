import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/** The compiler under test. HEDDLE_TEST_TYPESCRIPT names another: a package, or the path of one. */
export const ts = require(process.env.HEDDLE_TEST_TYPESCRIPT ?? "typescript");
export const heddle = require("../../dist/transformer/hosts/plugin.js");
