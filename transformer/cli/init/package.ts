// One package that is being set up, and what is learnt of it on the way.
import path from "node:path";
import { CompilerError } from "../../compiler/compiler-error.js";
import { isFile } from "../../compiler/config-chain.js";
import { pathKey, pathsUp, resolveIn } from "../../compiler/paths.js";
import type { Toolchain } from "../../compiler/toolchain.js";
import { cached, once } from "../../model/collections.js";
import { normalize } from "../../weaver/host-paths.js";
import { loadCompiler } from "../../weaver/load-compiler.js";
import { type ProjectConfig, readProject } from "../../weaver/tsconfig.js";
import { CodeFile } from "./files/code-file.js";
import type { Edits } from "./files/edits.js";
import type { JsoncFile } from "./files/jsonc-file.js";

const lists = (manifest: JsoncFile | undefined, name: string): boolean =>
  ["dependencies", "devDependencies"].some((key) => manifest?.nodeAt(key, name));

export class Package {
  readonly manifest: JsoncFile | undefined;
  /** The files that start the program, as sources or as output. */
  readonly entries = new Set<string>();
  /** The tsconfigs that its scripts compile, in their order. */
  readonly builds = new Set<string>();
  /** The development dependencies that the edits call for, with their ranges. */
  readonly needs = new Map<string, string>();
  /** The tools whose configuration has been seen to. */
  readonly tools = new Set<string>();
  readonly #projects = new Map<string, ProjectConfig | undefined>();

  readonly #compiler = once((): Toolchain | undefined => {
    try {
      return loadCompiler(this.folder, this.configs[0]);
    } catch (error) {
      if (!(error instanceof CompilerError)) throw error;
      this.edits.notes.add(error.problem.message);
      return undefined;
    }
  });

  constructor(
    readonly edits: Edits,
    readonly folder: string,
    /** Those with sources of their own, the main one first. */
    readonly configs: readonly string[],
  ) {
    const manifest = this.file("package.json");
    this.manifest = isFile(manifest) ? edits.json(manifest) : undefined;
  }

  get ts(): Toolchain | undefined {
    return this.#compiler();
  }

  /** Whether its `prepare` script has ts-patch change the compiler, so that plain `tsc` weaves. */
  get isPatched(): boolean {
    const patches = /\bts-patch\s+i(nstall)?\b/;
    const hooks = ["prepare", "postinstall"].map((name) => String(this.manifest?.get("scripts", name)));
    return hooks.some((script) => patches.test(script)) && parseInt(this.ts?.version ?? "") < 7;
  }

  file(name: string): string {
    return resolveIn(this.folder, name);
  }

  dependsOn(name: string): boolean {
    return lists(this.manifest, name);
  }

  /** Also true of what a workspace installs at its root. */
  canUse(name: string): boolean {
    return pathsUp(this.folder, "package.json").some((file) => isFile(file) && lists(this.edits.json(file), name));
  }

  /** A tsconfig as it is on disk. */
  project(config: string): ProjectConfig | undefined {
    return cached(this.#projects, pathKey(normalize(config)), () =>
      this.ts && isFile(config) ? readProject(this.ts, config) : undefined,
    );
  }

  /** Undefined if it cannot be edited safely, and then `byHand` is left to the user. */
  code(file: string, byHand: readonly string[]): CodeFile | undefined {
    const code = this.ts && new CodeFile(this.ts, this.edits.text(file));
    if (code && !code.hasSyntaxError) return code;
    const reason = code ? "it has a syntax error" : `reading ${path.basename(file)} takes a compiler`;
    return void this.edits.leave(file, reason, byHand);
  }
}
