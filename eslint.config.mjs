import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

/** What each folder of transformer/ may import, besides itself. CONTRIBUTING.md explains why. */
const MAY_IMPORT = {
  model: [],
  diagnostics: [],
  pointcut: ["model", "diagnostics"],
  plan: ["model", "diagnostics", "pointcut"],
  compiler: ["model"],
  scan: ["model", "diagnostics", "compiler"],
  emit: ["model", "plan", "compiler"],
  hosts: ["model", "diagnostics", "pointcut", "plan", "compiler", "scan", "emit"],
  cli: ["model", "diagnostics", "pointcut", "plan", "compiler", "scan", "emit", "hosts"],
};
const COMPILER_FREE = ["model", "diagnostics", "pointcut", "plan"];

const forbid = (files, patterns) => ({
  files,
  rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns }] },
});

const layers = Object.entries(MAY_IMPORT).map(([layer, allowed]) => {
  const barred = Object.keys(MAY_IMPORT).filter((other) => other !== layer && !allowed.includes(other));
  const compilerFree = COMPILER_FREE.includes(layer);
  return forbid(
    [`transformer/${layer}/**`],
    [
      {
        regex: `^(\\.\\./)+(${[...barred, "runtime"].join("|")})/`,
        message: `${layer}/ may import only: ${allowed.join(", ") || "itself"}.`,
      },
      {
        regex: "^typescript$",
        allowTypeImports: !compilerFree,
        message: compilerFree
          ? `${layer}/ knows nothing of the compiler.`
          : "Use the instance that the host passes in.",
      },
    ],
  );
});

const noTransformer = { regex: "(^|/)transformer(/|$)", message: "The runtime never imports the transformer." };
const coreOnly = { regex: "^[^.]|^\\.\\.?/(?!woven/)[^/.]+/", message: "The core runtime imports only itself." };

export default defineConfig(
  globalIgnores(["**/dist", "fixtures/*/woven", "**/out"]),
  js.configs.recommended,
  tseslint.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: {
      "@typescript-eslint/consistent-type-imports": "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["runtime/**/*.ts", "transformer/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
    },
  },
  { files: ["test/**"], languageOptions: { globals: globals.mocha } },
  {
    // An aspect may hold nothing but static rules.
    files: ["fixtures/**", "test/**/*.ts"],
    rules: { "@typescript-eslint/no-extraneous-class": "off" },
  },
  layers,
  forbid(["runtime/**"], [noTransformer]),
  { ...forbid(["runtime/*.ts", "runtime/woven/*.ts"], [noTransformer, coreOnly]), ignores: ["**/flow-node.ts"] },
);
