// Wraps what a configuration exports in `withHeddle`.
import type { Package } from "../package.js";

export function wrapConfig(pkg: Package, path: string, from: string, isNamed: boolean): void {
  const binding = (name: string): string => (isNamed ? `{ ${name} }` : name);
  const byHand = [
    `import ${binding("withHeddle")} from "${from}";`,
    "export default withHeddle(/* the configuration */);",
  ];
  const code = pkg.code(path, byHand);
  if (!code || code.hasString(new RegExp(`^${from}$`))) return;
  const { ts, exported } = code;
  if (!exported || ts.isFunctionDeclaration(exported) || code.hasName("withHeddle"))
    return pkg.edits.leave(path, "what it exports is not plain to see", byHand);
  code.file.splice(
    code.belowImports([code.importLine(binding("withHeddle"), from)]),
    { start: exported.getStart(), text: "withHeddle(" },
    { start: exported.end, text: ")" },
  );
  pkg.edits.did(path, `wrapped the configuration in withHeddle, from "${from}"`);
}
