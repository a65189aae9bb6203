// Part of the catalogue. 715xx: options and compilers.
import { didYouMean, error } from "./define-message.js";

export const USE_SIX = `install @typescript/typescript6 and add "compiler": "typescript6" to Heddle's entry in tsconfig.`;

export const OPTION_MESSAGES = {
  unknownOption: error(
    71501,
    (name: string, suggestion?: string) => `Unknown Heddle option '${name}'.${didYouMean(suggestion)}`,
  ),
  badOption: error(71502, (name: string, wanted: string) => `Heddle option '${name}' must be ${wanted}.`),
  optionNamesNothing: error(
    71503,
    (option: string, name: string, what: string, suggestion?: string) =>
      `Heddle option '${option}' names '${name}', which is not ${what}.${didYouMean(suggestion)}`,
  ),
  unsupportedCompilerOption: error(
    71504,
    (option: string, instead: string) => `Heddle cannot weave with ${option}. ${instead}`,
  ),
  needsProgramEntry: error(
    71505,
    (flag: string) =>
      `With '${flag}', a source transformer could leave woven files stale. ` +
      `Add "transformProgram": true to Heddle's entry in tsconfig.`,
  ),
  noChecker: error(
    71506,
    () =>
      "Heddle needs the whole program and its type checker, which this host does not give it. " +
      "Turn off transpile-only mode, and leave the plugin's 'type' unset.",
  ),
  fault: error(
    71507,
    (subject: string, reason: string) =>
      `Heddle failed while working on ${subject}: ${reason}. This is a bug in Heddle; please report it. ` +
      "The 'exclude' option leaves a file unwoven.",
  ),
  unsupportedCompiler: error(
    71508,
    (version: string) => `Heddle needs the compiler API of TypeScript 5.4 to 6.0, but got ${version}.`,
  ),
  includesNothing: error(
    71509,
    (glob: string) =>
      `The glob '${glob}' in Heddle's 'include' matches no file, so what it was meant for gets no advice. ` +
      "Correct it, from the tsconfig's folder, or remove it.",
  ),
  otherCompiler: error(
    71510,
    (version: string) =>
      `This program was made by another TypeScript than the ${version} that Heddle found. ` +
      "Pass the one that made it: heddle(program, options, { ts }).",
  ),
  compilerLacks: error(
    71511,
    (version: string, what: string) =>
      `Heddle needs ${what}, which TypeScript ${version} does not have. It is tested with 7.1: npm i -D typescript@7.1. ` +
      `Or ${USE_SIX}`,
  ),
  compilerDied: error(
    71512,
    (version: string) =>
      `The process of TypeScript ${version} stopped before its work was done, so nothing was written. ` +
      "It may have run out of memory, or been killed. Try again.",
  ),
  compilerWillNotStart: error(
    71513,
    (version: string, reason: string) =>
      `TypeScript ${version} would not start. Install it again, or ${USE_SIX} It said: ${reason}`,
  ),
  nodeTooOld: error(
    71514,
    (version: string) =>
      `With TypeScript 7, Heddle needs a Node that can require() an ES module: 20.19, 22.12 or later. This is ${version}. ` +
      `Upgrade it, or ${USE_SIX}`,
  ),
  noSideBySide: error(
    71515,
    () => `Heddle's 'compiler' option asks for "typescript6". Install it: npm i -D @typescript/typescript6`,
  ),
  optionsNeedSix: error(
    71516,
    () =>
      "This tsconfig has options that TypeScript 7 has removed. Remove them, or build with the version 6 that is " +
      `installed beside it: add "compiler": "typescript6" to Heddle's entry in tsconfig.`,
  ),
} as const;
