// Part of the catalogue. 717xx: aspects from other packages.
import { absence, error } from "./define-message.js";

export const LIBRARY_MESSAGES = {
  libraryNotFound: error(
    71701,
    (entry: string) =>
      `'aspectPath' names '${entry}', which is neither an installed package nor the path of a project with a tsconfig.`,
  ),
  manifestMissing: error(
    71702,
    (entry: string, file: string) =>
      `'${entry}' in 'aspectPath' has no ${file}, so it gives no aspects. Build it first, with Heddle and ` +
      `"declaration": true. It must export an aspect, a named pointcut or an annotation, and ship that file.`,
  ),
  manifestCorrupt: error(
    71703,
    (file: string, reason: string) => `Cannot read '${file}': ${reason}. Rebuild or reinstall that library.`,
  ),
  manifestTooNew: error(
    71704,
    (file: string, format: number, known: number) =>
      `'${file}' is in format ${format}, and this Heddle reads up to format ${known}. Upgrade Heddle.`,
  ),
  manifestMismatch: error(
    71705,
    (entry: string, what: string) =>
      `The manifest of '${entry}' names '${what}', which its declaration files lack. Rebuild or reinstall it, ` +
      "with one declaration file for each source file.",
  ),
  libraryNeedsType: error(
    71706,
    (entry: string, name: string) =>
      `An aspect of '${entry}' uses '${name}', which cannot be found from there. Install the package that declares it.`,
  ),
  unlistedBaseAspect: error(
    71707,
    (name: string, base: string, entry: string) =>
      `'${name}' extends '${base}', whose advice and pointcuts would be lost. Add '${entry}' to Heddle's 'aspectPath'.`,
  ),
  unlistedAnnotation: absence(
    71708,
    (annotation: string, entry: string) =>
      `@${annotation} comes from '${entry}', whose aspects and annotated classes are not known here. ` +
      `Add '"aspectPath": ["${entry}"]' to Heddle's options, and name any aspect that you do not want in 'disable'.`,
  ),
  libraryMatchesNothing: absence(
    71709,
    (entry: string, aspects: string) =>
      `No aspect of '${entry}' in 'aspectPath' matches anything here. If that is meant, add '"disable": ${aspects}' ` +
      "to Heddle's options.",
  ),
  libraryTwice: error(
    71710,
    (entry: string) =>
      `This program uses both the ES module and the CommonJS build of '${entry}', which have separate aspects and ` +
      "annotations. Import it in one format only.",
  ),
  libraryFromSource: error(
    71711,
    (entry: string) =>
      `This program compiles source files of '${entry}' in 'aspectPath', whose advice would then run twice. ` +
      "Add that project to 'references', or import its build.",
  ),
  libraryNotReferenced: error(
    71712,
    (entry: string) =>
      `'${entry}' is in 'aspectPath' but not in 'references', so --build will miss changes to its aspects. ` +
      `Add it there: "references": [{ "path": "${entry}" }]`,
  ),
  annotationOutOfReach: error(
    71713,
    (name: string, base: string, reason: string) =>
      `'${name}' inherits an annotation's value from '${base}' but cannot import it: ${reason}.`,
  ),
  manifestOutOfDate: error(
    71714,
    (entry: string, file: string) =>
      `The manifest of '${entry}' lists '${file}', for which that project has no source. Build it again, ` +
      "into an output folder of its own.",
  ),
} as const;

/** The endings of `manifestCorrupt`. */
export const MANIFEST_PROBLEMS = {
  notJson: "it is not JSON",
  malformed: (place: string) => `'${place}' is missing or malformed`,
} as const;

/** A reason for `cannotImport`. */
export const hiddenByLibrary = (entry: string): string =>
  `no entry point of '${entry}' exports it. Export it there, or name the aspect in 'disable'`;

/** Follows an error that an exported aspect matches nothing. */
export const LIBRARY_HINT = ` If it is meant for other projects, add "library": true to Heddle's entry in tsconfig.`;
