// Reports code that counts on a library which `aspectPath` does not name.
import { posix } from "node:path";
import type { Message } from "../../diagnostics/problems.js";
import { cached, reachable } from "../../model/collections.js";
import type { Manifest, ManifestClass } from "../../model/manifest.js";
import type { Span } from "../../model/source.js";
import { ancestorsOf, type TypeDeclaration } from "../../model/types.js";
import type { World } from "../../model/world.js";
import { pathWithinFile } from "../names.js";
import type { Scan } from "../scan.js";
import { pathIn } from "./aspect-path.js";
import { isInside, relativeSpecifier } from "./outputs.js";

export function reportUnlisted(scan: Scan, { modules, markedClasses }: Pick<World, "modules" | "markedClasses">): void {
  const { program, project, problems, imported } = scan;
  const { finder } = imported.path;
  const folderOf = (file: string): string | undefined =>
    imported.libraryOf(file) ? undefined : finder.manifestFolderAt(posix.dirname(project.absolute(file)));
  const declarationFiles = program.getSourceFiles().filter((file) => file.isDeclarationFile);
  if (!declarationFiles.some(({ fileName }) => folderOf(fileName))) return;

  const manifests = new Map<string, Manifest | Message | undefined>();
  /** The manifest of an unlisted library that `type` is from, and what it says of `type`. */
  function lookUp(type: TypeDeclaration): { manifest: Manifest | Message; described?: ManifestClass } | undefined {
    const folder = type.origin === "library" ? folderOf(type.span.file) : undefined;
    const manifest = folder && cached(manifests, folder, () => finder.read(folder));
    if (!folder || !manifest) return undefined;
    if (!("modules" in manifest)) return { manifest };
    const module = manifest.modules.find(({ file }) => pathIn({ folder }, file) === project.absolute(type.span.file));
    return module && { manifest, described: module.classes?.find(({ name }) => name === pathWithinFile(type)) };
  }

  const warned = new Set<string>();
  function warn(span: Span, annotation: string, from: TypeDeclaration): void {
    const entry = entryFor(scan, from);
    if (!warned.has(entry)) problems.report(span, "unlistedAnnotation", annotation, entry);
    warned.add(entry);
  }

  const marked = markedClasses.map(({ declaration }) => declaration);
  for (const type of new Set([...modules.flatMap(({ classes }) => classes), ...marked])) {
    const span = imported.libraryOf(type.span.file)?.span ?? type.span;
    const extended = reachable([type], (each) => each.extended);
    for (const base of ancestorsOf(type)) {
      const { manifest, described } = lookUp(base) ?? {};
      if (manifest && !("modules" in manifest) && marked.includes(type)) problems.add(span, manifest);
      const { aspect, advice, pointcuts, rules, introductions, annotated } = described ?? {};
      const inherited = annotated?.find((use) => use.inherited);
      if (extended.has(base) && (aspect ?? advice ?? pointcuts ?? rules ?? introductions))
        problems.report(span, "unlistedBaseAspect", type.name, base.name, entryFor(scan, base));
      else if (inherited) warn(span, inherited.annotation.name, base);
    }
  }
  for (const [span, { decorator }] of scan.annotations.written()) {
    const { manifest } = lookUp(decorator) ?? {};
    const hasAspects =
      manifest && (!("modules" in manifest) || manifest.modules.some(({ classes }) => classes?.some(isApplied)));
    if (hasAspects) warn(span, decorator.name, decorator);
  }
}

function isApplied({ aspect }: ManifestClass): boolean {
  return !!aspect;
}

/** What to write in `aspectPath` for the library that declares `type`. */
function entryFor({ program, project }: Scan, { span, packageName }: TypeDeclaration): string {
  const file = project.absolute(span.file);
  const reference = program.getResolvedProjectReferences()?.find((each) => {
    const { declarationDir, outDir } = each?.commandLine.options ?? {};
    return each && isInside(declarationDir ?? outDir ?? posix.dirname(each.sourceFile.fileName), file);
  });
  const config = reference && project.absolute(reference.sourceFile.fileName).replace(/\/tsconfig\.json$/, "");
  return config ? relativeSpecifier(`${project.folder}/tsconfig.json`, config) : packageName;
}
