// Which methods the ready-made annotations ask to have served.
import { UNSERVED } from "../../diagnostics/interceptor-messages.js";
import { cached, unique } from "../../model/collections.js";
import { type ReadyMadeName, readyMadeName } from "../../model/interceptors.js";
import { isMethodExecution, type Shadow, shadowLabel } from "../../model/shadows.js";
import { type AnnotationUse, type Member, memberLabel, type TypeDeclaration } from "../../model/types.js";
import { baseOf } from "../../pointcut/inheritance.js";
import type { Residue } from "../../pointcut/residue.js";
import type { ResolvedPointcut } from "../../pointcut/resolved.js";
import type { MatchedProgram } from "../required/matched-program.js";
import type { Selection } from "../selection.js";
import { checkMethod, checkUses } from "./checks.js";
import { obstacleTo } from "./obstacles.js";

/** An annotation that asks for its interceptor at a shadow. */
export interface Request {
  readonly name: ReadyMadeName;
  readonly test: Residue;
  /** What a user would write to select the same methods. */
  readonly pointcut: ResolvedPointcut;
}

const METHODS_ONLY: readonly string[] = ["Validate", "Fallback", "Cacheable", "CacheEvict"];

function pointcutFor(kind: "@annotation" | "@within", decorator: TypeDeclaration): ResolvedPointcut {
  const patterns = [{ kind: "declared", text: decorator.name, declarations: [decorator] } as const];
  return { kind, text: `${kind}(${decorator.name})`, operand: { binds: undefined, types: [], patterns } };
}

export class Coverage {
  /** One for each annotation that some class has. */
  readonly onClasses: ReadonlyMap<TypeDeclaration, ResolvedPointcut>;
  readonly #members: readonly Shadow[];

  constructor({ modules }: Pick<Selection, "modules">) {
    const onClasses = modules.flatMap(({ classes }) => classes.flatMap(({ annotations }) => annotations));
    const decorators = onClasses.filter(readyMadeName).map(({ decorator }) => decorator);
    const covering = unique(decorators).filter(({ name }) => !METHODS_ONLY.includes(name));
    this.onClasses = new Map(covering.map((each) => [each, pointcutFor("@within", each)]));
    const annotated = modules.flatMap(({ annotatedMembers }) => annotatedMembers);
    this.#members = annotated.filter(({ member }) => !member.isAbstract && member.annotations.some(readyMadeName));
  }

  get isEmpty(): boolean {
    return !this.onClasses.size && !this.#members.length;
  }

  /** What a user would write to select all that it covers. */
  get pointcuts(): ResolvedPointcut[] {
    const uses = this.#members.flatMap(({ member }) => member.annotations.filter(readyMadeName));
    const onMembers = unique(uses.map(({ decorator }) => decorator)).map((each) => pointcutFor("@annotation", each));
    return [...onMembers, ...this.onClasses.values()];
  }

  /** It reports each annotation that cannot be served where it is. */
  requests(program: MatchedProgram): Map<Shadow, Request[]> {
    this.#checkPlaces(program);
    const requests = new Map<Shadow, Request[]>();
    const unserved = new Set(this.#members.map(({ member }) => member));
    const annotated = new Set<Member>(unserved);
    for (const shadow of this.isEmpty ? [] : program.shadows.filter(isMethodExecution)) {
      const own = annotated.has(shadow.member) ? onMember(shadow, program) : [];
      const found = [...own, ...this.#onClass(shadow, own, program)];
      if (found.length) requests.set(shadow, found);
      unserved.delete(shadow.member);
    }
    for (const { member, within, span } of this.#members.filter(({ member }) => unserved.has(member))) {
      const reason = program.selection.isOpen(within) ? UNSERVED.notMethod : UNSERVED.inAspect;
      for (const { decorator } of member.annotations.filter(readyMadeName))
        program.problems.report(span, "cannotServe", decorator.name, memberLabel(member), reason);
    }
    return requests;
  }

  #checkPlaces({ selection: { modules, isOpen }, problems }: MatchedProgram): void {
    const written = modules.flatMap(({ erasedAnnotations }) => erasedAnnotations.filter(readyMadeName));
    checkUses(written, problems);
    for (const { on, span, host, decorator } of written) {
      const report = (reason: string): void => problems.report(span, "cannotServe", decorator.name, host.name, reason);
      if (on === "parameter") report(UNSERVED.notOnParameter);
      else if (on === "class" && METHODS_ONLY.includes(decorator.name)) report(UNSERVED.onlyMethods);
      else if (on === "class" && !isOpen(host)) report(UNSERVED.inAspect);
    }
    for (const { span, decorator } of modules.flatMap(({ doubtfulAnnotations }) =>
      doubtfulAnnotations.filter(readyMadeName),
    ))
      problems.report(span, "doubtfulAnnotation", decorator.name);
  }

  #onClass(shadow: Shadow, own: readonly Request[], { matcher, problems }: MatchedProgram): Request[] {
    const { member, within, heldBy } = shadow;
    const isMethod = heldBy ?? (member.kind === "method" && within.kind === "class");
    if (!isMethod || member.modifiers.some((each) => each === "private" || each === "protected")) return [];
    return [...this.onClasses].flatMap(([decorator, pointcut]): Request[] => {
      const name = decorator.name as ReadyMadeName;
      matcher.heirs.obstacles.clear();
      const { test } = matcher.match(pointcut, shadow);
      if (test === false || own.some((each) => each.name === name)) return [];
      const ofHeirs = [...matcher.inheritance.heirsOf(shadow).values()].flat();
      const uses = [...baseOf(shadow).annotations, ...ofHeirs].filter((use) => use.decorator === decorator);
      if (uses.some((use) => obstacleTo(name, use, shadow))) return [];
      const obstacle = shadow.obstacle ?? shadow.wrapObstacle ?? matcher.heirs.obstacles.get(shadow);
      if (obstacle) problems.report(shadow.span, "cannotWeave", `@${name}`, shadowLabel(shadow), obstacle);
      return obstacle ? [] : [{ name, test, pointcut }];
    });
  }
}

function onMember(shadow: Shadow, { world, problems }: MatchedProgram): Request[] {
  const byName = new Map<ReadyMadeName, AnnotationUse[]>();
  for (const use of shadow.member.annotations) {
    const name = readyMadeName(use);
    if (name) cached(byName, name, () => []).push(use);
  }
  return [...byName].flatMap(([name, uses]): Request[] => {
    const [use] = uses as [AnnotationUse];
    const obstacle =
      shadow.obstacle ??
      shadow.wrapObstacle ??
      (uses.length > 1 && name !== "CacheEvict" && name !== "Fallback" ? UNSERVED.twice : undefined) ??
      (name === "Cacheable" && byName.has("CacheEvict") ? UNSERVED.keepsAndEvicts : obstacleTo(name, use, shadow));
    if (obstacle) problems.report(shadow.span, "cannotServe", name, shadowLabel(shadow), obstacle);
    else for (const each of uses) checkMethod(name, each, shadow, world, problems);
    return [{ name, test: true, pointcut: pointcutFor("@annotation", use.decorator) }];
  });
}
