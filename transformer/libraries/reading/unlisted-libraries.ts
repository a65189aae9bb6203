// Reports code that counts on a library which `aspectPath` does not name.
import { fileNamesOf } from "../../compiler/api.js";
import { folderOf, isDeclarationName, isInside } from "../../compiler/paths.js";
import type { HostProgram } from "../../compiler/toolchain.js";
import type { Message } from "../../diagnostics/problems.js";
import type { NameSet } from "../../model/collections.js";
import type { Span } from "../../model/source.js";
import { ancestorsOf, superclassChain, type TypeDeclaration } from "../../model/types.js";
import { pathWithinFile } from "../../scan/program/name-index.js";
import type { Project } from "../../scan/program/project.js";
import type { Scan } from "../../scan/scan.js";
import { type Manifest, type ManifestPreset, referencesIn } from "../format/manifest.js";
import { relativeSpecifier } from "../output-paths.js";
import type { ImportedLibraries } from "./imported-libraries.js";

/** `namesRead` are those of the annotations that this program's own pointcuts go by. */
export function reportUnlisted(
  { world, tables, annotations, libraries }: Scan<ImportedLibraries>,
  namesRead: NameSet,
  isOn: (file: string) => boolean,
): void {
  const { modules, markedClasses } = world;
  const { project, problems } = tables;
  const { program } = libraries.path;
  if (!fileNamesOf(program).some((file) => isDeclarationName(file) && libraries.unlistedFolderOf(file))) return;

  const report = (span: Span, annotation: string, from: TypeDeclaration): void => {
    if (isOn(span.file)) problems.report(span, "unlistedAnnotation", annotation, entryFor(program, project, from));
  };
  const marked = markedClasses.map(({ declaration }) => declaration);
  for (const type of new Set([...modules.flatMap(({ classes }) => classes), ...marked])) {
    const span = libraries.libraryOf(type.span.file)?.span ?? type.span;
    const extended = superclassChain(type);
    for (const base of ancestorsOf(type)) {
      const { manifest, module } = libraries.unlisted(base) ?? {};
      if (!manifest) continue;
      if (!("modules" in manifest) && marked.includes(type)) problems.add(span, manifest);
      const described = module?.classes?.find(({ name }) => name === pathWithinFile(base));
      const { aspect, advice, pointcuts, rules, introductions, annotated } = described ?? {};
      const lost = annotated?.find(
        ({ inherited, annotation: { name } }) =>
          inherited !== false && (namesRead.has(name) || mayRead(manifest, name)),
      );
      if (extended.includes(base) && (aspect ?? advice ?? pointcuts ?? rules ?? introductions))
        problems.report(span, "unlistedBaseAspect", type.name, base.name, entryFor(program, project, base));
      else if (lost) report(span, lost.annotation.name, base);
    }
  }
  for (const [span, use] of annotations.written()) {
    const { decorator } = use;
    const { manifest, module } = libraries.unlisted(decorator) ?? {};
    const isThis = ({ name }: ManifestPreset): boolean => name.split(".").at(-1) === decorator.name;
    if (module?.presets?.some((preset) => isThis(preset) && holdsErased(preset)))
      problems.report(span, "unlistedPreset", decorator.name, entryFor(program, project, decorator));
    else if (manifest && mayRead(manifest, decorator.name)) report(span, decorator.name, decorator);
  }
}

/** Whether the library's own aspects may go by an annotation. A binding names it only in a declaration file. */
function mayRead(manifest: Manifest | Message, annotation: string): boolean {
  if (!("modules" in manifest)) return true;
  const classes = manifest.modules.flatMap((module) => module.classes ?? []);
  const texts = classes.flatMap(({ pointcuts = [], advice = [], introductions = [], rules = [] }) =>
    [...pointcuts, ...advice, ...introductions, ...rules].map(({ pointcut }) => pointcut),
  );
  const isNamed = manifest.modules.flatMap(referencesIn).some(({ name }) => name.split(".").at(-1) === annotation);
  return classes.some(({ aspect }) => aspect) && (texts.some((text) => text.includes("@")) || isNamed);
}

function holdsErased({ parts }: ManifestPreset): boolean {
  return parts.some((part) => "erased" in part && part.erased);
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
