import type { WovenFile } from "../../session/session.js";
import type { Found } from "../../session/workspace/workspace.js";

/**
 * An ES module that stands for a CommonJS one. Node finds such a module's named exports in its text on disk, which
 * here is TypeScript, so this lists them. The default export is `module.exports`, as in Node, unless `asWritten`.
 */
export function facade(path: string, file: WovenFile, asWritten: boolean): string {
  const names = file
    .ask("exports", exportedNames)
    .filter((name) => asWritten || name !== "default")
    .map((name) => JSON.stringify(name));
  return [
    'import { createRequire } from "node:module";',
    `const exports = createRequire(import.meta.url)(${JSON.stringify(path)});`,
    ...(asWritten ? [] : ["export default exports;"]),
    ...names.map((name, index) => `const $${index} = exports[${name}]; export { $${index} as ${name} };`),
  ].join("\n");
}

function exportedNames({ live, source }: Found): string[] {
  const { ts, program } = live.weave;
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(source);
  const exported = module && checker.getTypeOfSymbol(module);
  return (exported?.getProperties() ?? [])
    .map(({ name }) => name)
    .filter((name) => name !== ts.InternalSymbolName.ExportEquals);
}
