import { nodeResolve } from "@rollup/plugin-node-resolve";
import terser from "@rollup/plugin-terser";
import heddle from "heddle/rollup";

export default {
  input: "src/main.ts",
  output: { file: "out/main.mjs", sourcemap: true },
  plugins: [heddle(), nodeResolve(), terser({ toplevel: true })],
};
