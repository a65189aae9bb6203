// Aspects that the `aspects` option makes out of plain classes.
import type ts from "typescript";
import type { ConfigSource } from "../../compiler/config-source.js";
import { pathKey } from "../../compiler/paths.js";
import { nearest } from "../../diagnostics/suggest.js";
import { OUTCOME_OPTIONS } from "../../model/aspects.js";
import type { ConfiguredAspect } from "../../model/options.js";
import type { LocatedText } from "../../model/source.js";
import { superclassChain } from "../../model/types.js";
import type { SourceModule } from "../../model/world.js";
import type { CheckedProgram } from "../program/checked-program.js";
import { scanned } from "../program/declarations.js";
import type { ScannedMember } from "../program/members.js";
import { literalPiece, locate } from "../values/located-text.js";
import type { MarkedClasses } from "./marked-classes.js";

const withoutExtension = (path: string): string => path.replace(/\.[cm]?[jt]sx?$/, "");

export function readConfiguredAspect(
  checked: CheckedProgram,
  aspect: ConfiguredAspect,
  modules: readonly SourceModule[],
  marked: MarkedClasses,
  config: ConfigSource,
): void {
  const { ts, project, problems } = checked;
  const missing = (name: string, what: string, known: readonly string[]): void =>
    problems.report(config.span("aspects", name), "optionNamesNothing", "aspects", name, what, nearest(name, known));

  const wanted = pathKey(project.absolute(aspect.module, project.folder)).normalize();
  const pathOf = ({ file }: SourceModule): string => pathKey(project.absolute(file)).normalize();
  const module =
    modules.find((each) => pathOf(each) === wanted) ??
    modules.find((each) => withoutExtension(pathOf(each)) === withoutExtension(wanted));
  if (!module)
    return missing(
      aspect.module,
      "a source file of this program",
      modules.map(({ path }) => `./${path}`),
    );
  const classes = module.classes.filter(({ isAbstract }) => !isAbstract);
  const owner = classes.find((each) => [each.name, scanned(each).symbol?.name].includes(aspect.class));
  if (!owner)
    return missing(
      aspect.class,
      `a concrete class in ${module.path}`,
      classes.map(({ name }) => name),
    );

  const node = scanned(owner).syntax as ts.ClassLikeDeclaration;
  const draft = marked.draftOf(node);
  draft.aspect = {
    ...(draft.aspect ?? marked.settingsOf(node, undefined)),
    order: aspect.order ?? draft.aspect?.order,
    isOptional: !!(aspect.optional ?? draft.aspect?.isOptional),
  };
  const text = (value: string): LocatedText => {
    const found = config.find("aspects", value);
    const piece =
      found &&
      ts.isStringLiteral(found.literal) &&
      found.literal.text === value &&
      literalPiece(found.literal, found.file);
    return locate([piece || { text: value, spanAt: () => owner.span }], owner.span);
  };
  const lineage = superclassChain(owner);
  for (const { kind, pointcut, method: name, order, optional, ...outcomes } of aspect.advice) {
    const method = (lineage.flatMap((each) => each.membersNamed(name))[0] as ScannedMember | undefined)?.syntax;
    if (!method || !ts.isMethodDeclaration(method) || ts.isPrivateIdentifier(method.name)) {
      missing(
        name,
        `an instance method of ${owner.name}`,
        lineage.flatMap(({ memberNames }) => memberNames),
      );
      continue;
    }
    const option = OUTCOME_OPTIONS[kind];
    const outcome = option && outcomes[option];
    const advice = marked.methodAdvice(method, {
      kind,
      owner,
      pointcut: text(pointcut),
      order,
      isOptional: !!optional,
      outcome: outcome === undefined ? outcome : text(outcome),
    });
    if (advice) draft.advice.push(advice);
  }
}
