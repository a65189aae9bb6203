// The other transformers that a tsconfig names, which only a patched compiler runs.
import type ts from "typescript";
import type { ConfigSource } from "../compiler/config-source.js";
import type { Problems } from "../diagnostics/problems.js";
import { pluginEntry } from "./tsconfig.js";

interface TransformerEntry {
  readonly transform: string;
  readonly afterDeclarations?: boolean;
  readonly transformProgram?: boolean;
}

export function otherTransformers(plugins: unknown): TransformerEntry[] {
  const own = pluginEntry({ plugins });
  const entries = (Array.isArray(plugins) ? plugins : []) as (Partial<TransformerEntry> | null)[];
  return entries.filter((each): each is TransformerEntry => each !== own && typeof each?.transform === "string");
}

/** For a build that runs none of them. */
export function reportOtherTransformers(options: ts.CompilerOptions, config: ConfigSource, problems: Problems): void {
  if (options.noEmit) return;
  const affectsOutput = ({ afterDeclarations, transformProgram }: TransformerEntry): boolean =>
    !!transformProgram ||
    (afterDeclarations ? !!(options.declaration || options.composite) : !options.emitDeclarationOnly);
  for (const { transform } of otherTransformers(options.plugins).filter(affectsOutput))
    problems.report(config.span("transform", transform), "otherTransformer", transform);
}
