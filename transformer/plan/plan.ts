// Plans a whole program, once: which advice runs where, in what order, with what bindings and tests.
import { hasFailed, type Problems } from "../diagnostics/problems.js";
import { cached } from "../model/collections.js";
import type { WeaverOptions } from "../model/options.js";
import { shadowLabel } from "../model/shadows.js";
import type { TypeDeclaration } from "../model/types.js";
import { workingOn } from "../model/weaver-fault.js";
import type { World } from "../model/world.js";
import { Hierarchy } from "../pointcut/hierarchy.js";
import { Matcher } from "../pointcut/match.js";
import { PointcutResolver } from "../pointcut/resolve.js";
import { ApplicationFinder } from "./application-finder.js";
import { type Applications, kindOf, labelOf } from "./applications.js";
import { type Advice, type Aspect, type AspectIntroduction, collectAspects, pointcutsOf } from "./aspects.js";
import type { FilePlan } from "./file-plan.js";
import { FilePlanner } from "./file-planner.js";
import { findIntroductions, type Introduction } from "./introductions.js";
import { LayerPlanner } from "./layers.js";
import { LoadOrder } from "./load-order/cycles.js";
import { unimportInjectingAspects } from "./load-order/injecting-aspects.js";
import { Coverage } from "./ready-made/coverage.js";
import { InterceptorPlanner } from "./ready-made/interceptor-planner.js";
import { planThrottledCalls } from "./ready-made/throttled-calls.js";
import { EmptyPointcuts } from "./required/empty-pointcuts.js";
import type { MatchedProgram } from "./required/matched-program.js";
import { checkTransactionsAreServed } from "./required/unserved-transactions.js";
import { checkDetachedMethods, checkPossibleBases } from "./required/uncertain-inheritance.js";
import { checkUndecided } from "./required/undecided-matches.js";
import { checkAnnotationsAreReached } from "./required/unreached-annotations.js";
import { checkAnnotationsAreRead } from "./required/unread-annotations.js";
import { checkInheritanceIsStated } from "./required/unstated-inheritance.js";
import { select, type Selection } from "./selection.js";
import { SitePlanner } from "./sites.js";
import { type AdvisedController, WebPlanner } from "./web/web-planner.js";

export interface WeavePlan {
  /** By absolute path. A file that is not here is emitted as it would be without Heddle. */
  readonly files: ReadonlyMap<string, FilePlan>;
  // The rest is for tools that show or explain the plan.
  readonly aspects: readonly Aspect[];
  readonly applications: Applications;
  readonly introductions: readonly Introduction[];
  readonly controllers: readonly AdvisedController[];
  /** What matches nothing, though nothing turns it off and it waits for no annotation. */
  readonly idle: ReadonlySet<Advice | AspectIntroduction>;
  readonly selection: Selection;
  readonly matcher: Matcher;
}

export function planWeave(world: World, options: WeaverOptions, problems: Problems): WeavePlan {
  const aspects = collectAspects(world, new PointcutResolver(world, problems), options, problems);
  const enabled = aspects.filter((aspect) => aspect.enabled);
  const classes = world.modules.flatMap((module) => module.classes);
  const declared = new Hierarchy(classes);
  const selection = select(world, declared, options, problems);

  const introductions = findIntroductions(enabled, selection.classes);
  const parents = new Map<TypeDeclaration, TypeDeclaration[]>();
  for (const { target, declaration } of introductions) cached(parents, target, () => []).push(declaration.mixin);
  const matcher = new Matcher(world, parents.size ? new Hierarchy(classes, parents) : declared);

  const web = new WebPlanner(world, matcher.hierarchy, options, problems);
  const coverage = new Coverage(options.disable === true ? { modules: [] } : selection);
  const pointcuts = [...enabled.flatMap(pointcutsOf), ...coverage.onClasses.values()];
  const shadows = enabled.length || web.weavesMethods || !coverage.isEmpty ? selection.shadows(pointcuts, matcher) : [];
  const isSound = !hasFailed(problems.all);
  const finder = new ApplicationFinder(world, matcher, selection, shadows, problems);
  const matches = finder.find(enabled);

  const matched: MatchedProgram = { world, options, aspects, selection, matcher, shadows, problems };
  const interceptors = new InterceptorPlanner(matched);
  const applications = interceptors.plan(matches, options.disable === true ? new Map() : coverage.requests(matched));
  const empty = new EmptyPointcuts(matched, finder.unmatched);
  for (const aspect of enabled) empty.check(aspect, introductions);
  checkUndecided(matched);
  checkAnnotationsAreReached(matched);
  checkInheritanceIsStated(matched);
  checkPossibleBases(matched, coverage.pointcuts);
  checkDetachedMethods(matched, applications);
  // An aspect with a mistake in it may be the one that is missing.
  if (isSound && options.disable !== true) checkAnnotationsAreRead(matched);
  if (isSound && options.disable !== true) checkTransactionsAreServed(matched, applications);

  const files = new FilePlanner(world, problems);
  const layers = new LayerPlanner(files, new SitePlanner(files, shadows, matcher), aspects, matcher.hierarchy);
  for (const aspect of aspects) planAspectClass(aspect, files, layers);
  for (const introduction of introductions) planIntroduction(introduction, files, problems);
  web.planClasses(aspects, files);
  world.expectResultsOf([...applications.keys()]);
  for (const shadow of shadows) {
    const stack = applications.get(shadow) ?? [];
    const outermost = web.layersAt(shadow, stack);
    if (stack.length || outermost.length)
      workingOn(
        () => `${shadowLabel(shadow)} in ${shadow.path}`,
        () => layers.add(shadow, stack, outermost, interceptors.facts.get(shadow)),
      );
  }
  planThrottledCalls(interceptors.facts, selection, files);
  layers.reportUnreachable(problems);
  unimportInjectingAspects(world, files, enabled, layers.aspectsAt);
  new LoadOrder(world, files, layers.aspectsAt, problems).check(enabled.map(({ declaration }) => declaration));
  // Advice may throw in a handler, or in anything that a handler calls.
  const woven = new Set(selection.modules.map(({ file }) => file));
  for (const { file, node } of applications.size ? world.asyncRegistrations() : [])
    if (woven.has(file)) (files.file(file).asyncHandlers ??= []).push(node);
  if (options.showWeaveInfo) reportWeaveInfo(applications, problems);
  return {
    files: files.files,
    aspects,
    applications,
    introductions,
    controllers: web.advised,
    idle: empty.idle,
    selection,
    matcher,
  };
}

function planAspectClass(
  { declaration, settings, advice, perFlow }: Aspect,
  files: FilePlanner,
  layers: LayerPlanner,
): void {
  if (declaration.origin !== "program") return;
  const creation = settings.per ? "perObject" : settings.needsArguments ? "supplied" : undefined;
  files.class(declaration).aspect = { name: declaration.name, creation, ...(perFlow && { flow: perFlow.id }) };
  for (const { declaration: each } of advice) {
    if (each.kind !== "around" || layers.calling(each).joinPoint !== "twin") continue;
    const { twins } = files.class(each.method.host);
    if (!twins.some(({ node }) => node === each.method.node)) twins.push({ node: each.method.node, method: each.name });
  }
}

function planIntroduction(
  { aspect, declaration, target, members }: Introduction,
  files: FilePlanner,
  problems: Problems,
): void {
  const reference = files.reference(target.span.file, aspect.declaration, (reason) =>
    problems.report(aspect.settings.span, "cannotImport", aspect.declaration.name, target.name, 0, reason),
  );
  files.class(target).introductions.push({ aspect: reference, field: declaration.field, members });
}

function reportWeaveInfo(applications: Applications, problems: Problems): void {
  for (const [shadow, stack] of applications) {
    for (const application of stack) {
      if (application.kind !== "advice" && application.kind !== "supplied") continue;
      problems.report(
        shadow.span,
        "weaveInfo",
        shadowLabel(shadow),
        kindOf(application),
        labelOf(application),
        application.test !== true,
      );
    }
  }
}
