// Reports code that counts on a library which `aspectPath` does not name.
import { fileNamesOf } from "../../compiler/api.js";
import { folderOf, isInside, isSamePath } from "../../compiler/paths.js";
import type { HostProgram } from "../../compiler/toolchain.js";
import type { Message } from "../../diagnostics/problems.js";
import { cached, reachable } from "../../model/collections.js";
import type { Span } from "../../model/source.js";
import { ancestorsOf, type TypeDeclaration } from "../../model/types.js";
import { pathWithinFile } from "../../scan/program/name-index.js";
import type { Project } from "../../scan/program/project.js";
import type { Scan } from "../../scan/scan.js";
import type { Manifest, ManifestClass, ManifestModule, ManifestPreset } from "../format/manifest.js";
import { isDeclarationFile, relativeSpecifier } from "../output-paths.js";
import { pathIn } from "./aspect-path.js";
import type { ImportedLibraries } from "./imported-libraries.js";

export function reportUnlisted({ world, tables, annotations, libraries }: Scan<ImportedLibraries>): void {
  const { modules, markedClasses } = world;
  const { project, problems } = tables;
  const { finder, program } = libraries.path;
  const manifestFolderOf = (file: string): string | undefined =>
    libraries.libraryOf(file) ? undefined : finder.manifestFolderAt(folderOf(project.absolute(file)));
  const declarationFiles = fileNamesOf(program).filter(isDeclarationFile);
  if (!declarationFiles.some(manifestFolderOf)) return;

  const manifests = new Map<string, Manifest | Message | undefined>();
  /** The manifest of an unlisted library that `type` is from, and what it says of `type`. */
  function lookUp(
    type: TypeDeclaration,
  ): { manifest: Manifest | Message; module?: ManifestModule; described?: ManifestClass } | undefined {
    const folder = type.origin === "library" ? manifestFolderOf(type.span.file) : undefined;
    const manifest = folder && cached(manifests, folder, () => finder.read(folder));
    if (!folder || !manifest) return undefined;
    if (!("modules" in manifest)) return { manifest };
    const module = manifest.modules.find(({ file }) =>
      isSamePath(pathIn({ folder }, file), project.absolute(type.span.file)),
    );
    return module && { manifest, module, described: module.classes?.find(({ name }) => name === pathWithinFile(type)) };
  }

  const warned = new Set<string>();
  function warn(span: Span, annotation: string, from: TypeDeclaration): void {
    const entry = entryFor(program, project, from);
    if (!warned.has(entry)) problems.report(span, "unlistedAnnotation", annotation, entry);
    warned.add(entry);
  }

  const marked = markedClasses.map(({ declaration }) => declaration);
  for (const type of new Set([...modules.flatMap(({ classes }) => classes), ...marked])) {
    const span = libraries.libraryOf(type.span.file)?.span ?? type.span;
    const extended = reachable([type], (each) => each.extended);
    for (const base of ancestorsOf(type)) {
      const { manifest, described } = lookUp(base) ?? {};
      if (manifest && !("modules" in manifest) && marked.includes(type)) problems.add(span, manifest);
      const { aspect, advice, pointcuts, rules, introductions, annotated } = described ?? {};
      const inherited = annotated?.find((use) => use.inherited);
      if (extended.has(base) && (aspect ?? advice ?? pointcuts ?? rules ?? introductions))
        problems.report(span, "unlistedBaseAspect", type.name, base.name, entryFor(program, project, base));
      else if (inherited) warn(span, inherited.annotation.name, base);
    }
  }
  for (const [span, { decorator }] of annotations.written()) {
    const { manifest, module } = lookUp(decorator) ?? {};
    const isThis = ({ name }: ManifestPreset): boolean => name.split(".").at(-1) === decorator.name;
    if (module?.presets?.some((preset) => isThis(preset) && holdsErased(preset))) {
      problems.report(span, "unlistedPreset", decorator.name, entryFor(program, project, decorator));
      continue;
    }
    const hasAspects =
      manifest && (!("modules" in manifest) || manifest.modules.some(({ classes }) => classes?.some(isApplied)));
    if (hasAspects) warn(span, decorator.name, decorator);
  }
}

function holdsErased({ parts }: ManifestPreset): boolean {
  return parts.some((part) => "erased" in part && part.erased);
}

function isApplied({ aspect }: ManifestClass): boolean {
  return !!aspect;
}

/** What to write in `aspectPath` for the library that declares `type`. */
function entryFor(program: HostProgram, project: Project, { span, packageName }: TypeDeclaration): string {
  const file = project.absolute(span.file);
  const reference = program.getResolvedProjectReferences()?.find((each) => {
    const { declarationDir, outDir } = each?.commandLine.options ?? {};
    return each && isInside(declarationDir ?? outDir ?? folderOf(each.sourceFile.fileName), file);
  });
  const config = reference && project.absolute(reference.sourceFile.fileName).replace(/\/tsconfig\.json$/, "");
  return config ? relativeSpecifier(`${project.folder}/tsconfig.json`, config) : packageName;
}
