export default {
  transform: { "\\.[cm]?tsx?$": "heddle/jest" },
  moduleNameMapper: { "^(\\.{1,2}/.*)\\.js$": "$1" },
  cacheDirectory: "<rootDir>/.cache",
  watchPathIgnorePatterns: ["<rootDir>/.cache"],
};
