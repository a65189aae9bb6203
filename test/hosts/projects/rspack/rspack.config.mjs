import heddle from "heddle/rspack";

export default {
  mode: "production",
  target: "node",
  entry: "./src/main.ts",
  output: { path: `${import.meta.dirname}/out`, filename: "main.cjs" },
  devtool: "source-map",
  cache: { type: "persistent", storage: { type: "filesystem", directory: `${import.meta.dirname}/.cache` } },
  plugins: [heddle()],
};
