// Some packages, such as typia, have a transformer that turns the types in a call into code. Given JavaScript in place of
// the TypeScript, it finds `any`, and a validator then accepts everything.
import type ts from "typescript";
import { fileNamesOf } from "../../compiler/api.js";
import { compilerOptionIn, configChain } from "../../compiler/config-chain.js";
import { configFilesOf } from "../../compiler/internals.js";
import { walk } from "../../compiler/syntax.js";
import type { HostProgram, Toolchain } from "../../compiler/toolchain.js";
import { cached, unique } from "../../model/collections.js";
import { otherTransformers } from "../../weaver/other-transformers.js";

/** These can be set up in a bundler alone, with no entry in tsconfig. */
const KNOWN_READERS = [
  "typia",
  "@nestia/core",
  "@deepkit/type",
  "ts-runtime-checks",
  "ts-transformer-keys",
  "ts-macros",
];

const PACKAGE_NAME = /^(?:@[^/]+\/)?[^./][^/]*/;

const readersByProgram = new WeakMap<HostProgram, readonly string[]>();

/** The first such package whose functions `source` calls, by whatever name. */
export function typeReaderCalledIn(ts: Toolchain, program: HostProgram, source: ts.SourceFile): string | undefined {
  const readers = cached(readersByProgram, program, () => readersIn(program));
  if (!readers.length) return undefined;
  const checker = program.getTypeChecker();
  let found: string | undefined;
  walk(ts, source, (node) => {
    const declared = !found && ts.isCallExpression(node) ? checker.getResolvedSignature(node)?.declaration : undefined;
    // What a call of theirs has made, such as a validator, has a function type and needs nothing more.
    const isTheirOwn = declared && (ts.isFunctionDeclaration(declared) || ts.isMethodDeclaration(declared));
    if (isTheirOwn) found = readers.find((name) => isIn(name, declared.getSourceFile().fileName));
    return !found;
  });
  return found;
}

function readersIn(program: HostProgram): string[] {
  const [config] = configFilesOf(program.getCompilerOptions());
  const entries = config ? otherTransformers(compilerOptionIn(configChain(config), "plugins")) : [];
  const configured = entries.flatMap(({ transform }) => PACKAGE_NAME.exec(transform)?.[0] ?? []);
  const files = fileNamesOf(program);
  return unique([...KNOWN_READERS, ...configured]).filter((name) => files.some((file) => isIn(name, file)));
}

function isIn(packageName: string, file: string): boolean {
  return file.includes(`/node_modules/${packageName}/`);
}
