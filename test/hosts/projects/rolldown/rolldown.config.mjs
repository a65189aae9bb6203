import heddle from "heddle/rolldown";

export default {
  input: "src/main.ts",
  platform: "node",
  output: { file: "out/main.mjs", sourcemap: true, minify: true },
  plugins: [heddle()],
};
