// Writes the manifest along with the declaration files, and removes one that has nothing left to say.
import type ts from "typescript";
import type { Program } from "../../compiler/api.js";
import { folderOf, isDeclarationName, relative } from "../../compiler/paths.js";
import type { Toolchain } from "../../compiler/toolchain.js";
import type { ManifestOutput } from "./manifest-output.js";

/** A build, so far as its manifest is concerned. */
export interface ManifestBuild {
  readonly ts: Toolchain;
  readonly program: Program;
  readonly manifest: ManifestOutput | undefined;
  readonly report: { readonly hasErrors: boolean };
}

/** What an incremental build adds to a file's version, so that something is emitted whenever the manifest changes. */
export function manifestStamp({ ts, manifest }: ManifestBuild, fileName: string): string | undefined {
  if (!manifest || manifest.anchor !== fileName) return manifest?.parts.get(fileName);
  if (manifest.text === undefined) return ts.sys.fileExists(manifest.file) ? "removed" : undefined;
  const files = [...manifest.parts.keys()].map((file) => relative(folderOf(fileName), file));
  return `${files.join()} ${manifest.parts.get(fileName)}`;
}

export function writeManifest(
  { ts, manifest, program, report }: ManifestBuild,
  write: (file: string, text: string, byteOrderMark: boolean) => void = ts.sys.writeFile,
): void {
  if (!manifest || report.hasErrors || program.getCompilerOptions().noEmit) return;
  if (manifest.text !== undefined) write(manifest.file, manifest.text, false);
  else if (ts.sys.fileExists(manifest.file)) ts.sys.deleteFile?.(manifest.file);
}

function isOutOfDate({ ts, manifest }: ManifestBuild): boolean {
  return !!manifest && ts.sys.readFile(manifest.file) !== manifest.text;
}

/** A builder emits one file at a time, so the manifest goes with the first, if it has changed. */
export function emittingManifest(emit: ts.Program["emit"], build: () => ManifestBuild): ts.Program["emit"] {
  let isWritten = false;
  return (file, writeFile, token, onlyDeclarations, transformers, ...more: unknown[]) => {
    const run = (write: ts.WriteFileCallback | undefined): ts.EmitResult =>
      emit(file, write, token, onlyDeclarations, transformers, ...(more as []));
    // A builder also emits declarations only to take their hash.
    const [isForSignature] = more;
    if (isForSignature || !build().manifest || (file && (isWritten || !isOutOfDate(build())))) return run(writeFile);

    const isBuilder = !!file && !!build().program.getCompilerOptions().composite;
    let hasDeclarations = false;
    const result = run(
      writeFile &&
        ((name, text, byteOrderMark, onError, sources, data) => {
          // `--build` passes over the projects that depend on this one unless a declaration file has changed, and
          // a pointcut is in none. So one changes, and at once changes back.
          if (isBuilder && !hasDeclarations && isDeclarationName(name))
            writeFile(name, `\n${text}`, byteOrderMark, onError, sources, { ...data });
          hasDeclarations ||= isDeclarationName(name);
          writeFile(name, text, byteOrderMark, onError, sources, data);
        }),
    );
    if (writeFile ? hasDeclarations : !result.emitSkipped) {
      writeManifest(build(), writeFile);
      isWritten = true;
    }
    return result;
  };
}
