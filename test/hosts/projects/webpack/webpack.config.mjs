import heddle from "heddle/webpack";

export default {
  mode: "production",
  target: "node",
  entry: "./src/main.ts",
  output: { path: `${import.meta.dirname}/out`, filename: "main.cjs" },
  devtool: "source-map",
  cache: { type: "filesystem", cacheDirectory: `${import.meta.dirname}/.cache` },
  plugins: [heddle()],
};
