// A program's files as woven TypeScript, for people to read and for tools with no type checker to compile.
import type ts from "typescript";
import { programsOf } from "../compiler/programs.js";
import { erasedImports } from "../compiler/text/erased-imports.js";
import { indentedLines, type Line, linesOf } from "../compiler/text/layout.js";
import { type MappedText, mappedText, type Replacement } from "../compiler/text/mapped-text.js";
import { type TextTools, weaveText } from "../compiler/text/weave-text.js";
import { WovenText } from "../compiler/text/woven-text.js";
import type { Toolchain } from "../compiler/toolchain.js";
import { faultGuard } from "./fault-guard.js";
import { type WeavingTransformer, weavingTransformer } from "./transformer.js";
import type { WeaveResult } from "./weave.js";

export interface SourceSettings {
  /** A comment for the top of a file that weaving changes. */
  readonly heading?: string;
  /** By position in the source. */
  readonly replacements?: ReadonlyMap<number, Replacement>;
}

export class WovenSources {
  readonly #tools: TextTools;
  readonly #transformer: WeavingTransformer;

  constructor(private readonly weave: WeaveResult) {
    const { ts, program, files, report } = weave;
    this.#tools = programsOf(ts).textTools();
    this.#transformer = weavingTransformer(this.#tools.ts as TextTools["ts"] & Toolchain, program, files, report);
  }

  /** If weaving the file fails, the report says so. */
  of(source: ts.SourceFile, { heading, replacements = new Map() }: SourceSettings = {}): MappedText | undefined {
    const { ts, program, report } = this.weave;
    return faultGuard(ts, report.problems)(source.fileName, () => {
      const epilogue = (printed: WovenText): string => this.#keepingImports(source, printed);
      const woven = weaveText(this.#tools, program.getCompilerOptions(), source, this.#transformer, epilogue);
      if (woven) return mappedText(source, woven, headed(indentedLines(ts, source, woven), heading), replacements);
      const copy = new WovenText(source.text);
      copy.copy(0, source.text.length);
      return mappedText(source, copy, linesOf(source.text), replacements);
    });
  }

  /** Every tool takes this for a use, and nothing runs it. Heddle's own modules do nothing as they load. */
  #keepingImports(source: ts.SourceFile, printed: WovenText): string {
    const { ts, program } = this.weave;
    const checker = program.getTypeChecker();
    const needsKeeping = (name: ts.Identifier): boolean => {
      const from = ts.findAncestor(name, ts.isImportDeclaration)?.moduleSpecifier as ts.StringLiteral | undefined;
      if (/^heddle($|\/)/.test(from?.text ?? "") || ts.isTypeOnlyImportDeclaration(name.parent)) return false;
      const alias = checker.getSymbolAtLocation(name);
      const { flags = 0 } = (alias && checker.getAliasedSymbol(alias)) ?? {};
      return !!(flags & ts.SymbolFlags.Value) && !(flags & ts.SymbolFlags.ConstEnum);
    };
    const names = erasedImports(ts, program.getCompilerOptions(), source, printed).filter(needsKeeping);
    const list = names.map(({ text }) => text).join(", ");
    return list && `\n// Erased decorators used these, so their modules still load.\nvoid (() => [${list}]);`;
  }
}

function headed(lines: readonly Line[], heading: string | undefined): readonly Line[] {
  const [first] = lines;
  if (!heading || !first) return lines;
  const comment: Line = { indent: "", text: heading, start: -1, ending: first.ending };
  return lines.toSpliced(first.text.startsWith("#!") ? 1 : 0, 0, comment);
}
