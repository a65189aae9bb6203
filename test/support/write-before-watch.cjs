// Preloaded into a watch: just before a folder named "late" is watched, it copies late.txt into it as late.ts.
const fs = process.getBuiltinModule("node:fs");

const { watch } = fs;
fs.watch = (folder, ...rest) => {
  if (folder.endsWith("/late") && !fs.existsSync(`${folder}/late.ts`)) fs.copyFileSync("late.txt", `${folder}/late.ts`);
  return watch(folder, ...rest);
};
