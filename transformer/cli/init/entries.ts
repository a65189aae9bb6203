// `assertWoven()` in each file that starts the program, so that a build without Heddle refuses to run.
import { isFile } from "../../compiler/config-chain.js";
import { isInside, relative, resolveIn } from "../../compiler/paths.js";
import { itemsOf } from "../../compiler/syntax.js";
import { unique } from "../../model/collections.js";
import { isTypeScriptSource } from "../../weaver/host-paths.js";
import type { Package } from "./package.js";

const IMPORT = 'import { assertWoven } from "heddle";';

/** Notes the files that package.json says are run or imported. */
export function noteManifestEntries(pkg: Package): void {
  const paths = (value: unknown): string[] =>
    typeof value === "string" ? [value] : Object.values(value ?? {}).flatMap(paths);
  const exported =
    pkg.manifest?.get("exports", ".") ??
    (pkg.manifest?.keysAt("exports")[0]?.startsWith(".") ? undefined : pkg.manifest?.get("exports"));
  for (const file of paths([exported, ...["main", "module", "bin"].map((key) => pkg.manifest?.get(key))]))
    pkg.entries.add(pkg.file(file));
}

/** The TypeScript file that Node or a bundler takes `path` to mean. */
export function sourceAt(path: string): string | undefined {
  const stem = path.replace(/\.[cm]?jsx?$/, "");
  const candidates = [path, ...[".ts", ".tsx", ".mts", ".cts", "/index.ts"].map((ending) => stem + ending)];
  return candidates.find((file) => isTypeScriptSource(file) && isFile(file));
}

/** Says whether it found any entry. `roots` has each tsconfig's `rootDir`. */
export function guardEntries(pkg: Package, roots: ReadonlyMap<string, string>): boolean {
  const layouts = [...roots].map(([config, root]) => [pkg.project(config)?.parsed.options.outDir, root] as const);
  // A bundler has no tsconfig to say where its output goes.
  const usual = ["dist", "build", "lib", "out"].map((name) => [pkg.file(name), pkg.file("src")] as const);
  const sourceOf = (entry: string): string[] => {
    const built = [...layouts, ...usual].flatMap(([outDir, root]) =>
      outDir && isInside(outDir, entry) ? [resolveIn(root, relative(outDir, entry))] : [],
    );
    return [...built, entry].flatMap((path) => sourceAt(path) ?? []).slice(0, 1);
  };
  const sources = unique([...pkg.entries].flatMap(sourceOf));
  for (const source of sources) guard(pkg, source);
  return sources.length > 0;
}

function guard(pkg: Package, path: string): void {
  const byHand = [IMPORT, "assertWoven(); // below the imports"];
  const code = pkg.code(path, byHand);
  if (!code || code.callsOf("assertWoven").length) return;
  const { ts, file, statements, semicolon } = code;
  const imported = statements.flatMap((each) => {
    const clause =
      ts.isImportDeclaration(each) && /^["']heddle["']$/.test(each.moduleSpecifier.getText()) && each.importClause;
    const names = clause && !ts.isTypeOnlyImportDeclaration(clause) && clause.namedBindings;
    return names && ts.isNamedImports(names) ? itemsOf(names.elements) : [];
  });
  const own = imported.find(({ name, propertyName = name }) => propertyName.text === "assertWoven")?.name.text;
  if (own && code.callsOf(own).length) return;
  const name = own ?? code.freeName("assertWoven");
  const binding = name === "assertWoven" ? name : `assertWoven as ${name}`;
  const call = `${name}()${semicolon}`;
  const [first] = imported;
  if (first)
    file.splice(...(own ? [] : [{ start: first.getStart(), text: `${binding}, ` }]), code.belowImports(["", call]));
  else if (
    !code.hasModuleSyntax &&
    (path.endsWith(".cts") || statements.some((each) => ts.isImportEqualsDeclaration(each)))
  ) {
    // Under `verbatimModuleSyntax`, CommonJS allows only this kind of import.
    const all = code.freeName("heddle");
    const line = `import ${all} = require(${code.string("heddle")})${semicolon}`;
    file.splice(code.belowImports([line, "", `${all}.assertWoven()${semicolon}`]));
  } else file.splice(code.belowImports([`import { ${binding} } from ${code.string("heddle")}${semicolon}`, "", call]));
  pkg.edits.did(path, "added assertWoven(), which throws in a build without Heddle");
}
