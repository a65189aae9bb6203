import { createRequire } from "node:module";
import path from "node:path";

const require = createRequire(import.meta.url);

/** HEDDLE_TEST_TYPESCRIPT names another compiler to test: a package, or the path of one. */
const chosen = require.resolve(`${process.env.HEDDLE_TEST_TYPESCRIPT ?? "typescript"}/package.json`);

/** What the tests' projects have as `typescript`. */
export const COMPILER = path.dirname(chosen);
export const NATIVE_COMPILER = path.dirname(require.resolve("typescript7/package.json"));
export const NATIVE_VERSION = require("typescript7/package.json").version;
export const isNative = parseInt(require(chosen).version) >= 7;
/** Whether it is this repository's TypeScript 6, whose output is in fixtures/. */
export const isOwnClassic = chosen === require.resolve("typescript/package.json");

// The tests run once with each compiler. These are for what only one kind has, such as the hook for transformers.
export const itClassic = (...args) => isNative || it(...args);
export const describeClassic = (...args) => isNative || describe(...args);
export const itNative = (...args) => isNative && it(...args);
export const describeNative = (...args) => isNative && describe(...args);

/** For tests of the runtime alone, which do not depend on the compiler. They run with 7, and with any compiler that is tested by itself. */
export const describeOnce = (...args) => process.env.HEDDLE_TEST_SECOND_RUN || describe(...args);

/** The end of a title, for a slow test that `.ci/run` leaves to the other compiler. */
export const longWith = (version) => (isNative === (version === 7) ? " (long)" : "");

/** The compiler under test, or 6 where that is 7. */
export const ts = require(isNative ? "typescript" : COMPILER);
export const heddle = require("../../dist/transformer/hosts/ts-patch/plugin.js");
