// What describes a join point at run time:
//
//   heddle.site("execution", "method", ["public"], "User", "shop.Users", "find", ["id: string"], "src/users.ts", 4, 3)
import type ts from "typescript";
import type { PlannedAnnotation, PlannedSite, SiteFacts, SitePlan } from "../../plan/file-plan.js";
import type { FileContext } from "../file/file-context.js";
import { annotationValue, brandKey, runtimeCompletion } from "./values.js";

export function newSite(file: FileContext, plan: SitePlan): ts.Expression {
  const { b } = file;
  const { kind, completion } = plan;
  const site = plan.site as PlannedSite;
  const { location, annotations, parameterAnnotations, caller } = site;
  const { memberKind, modifiers, returnType, declaringTypeName, name, parameters } = site;
  const values = [kind, memberKind, modifiers, returnType, declaringTypeName, name, parameters];
  const args = [...values, location.file, location.line, location.column].map((value) =>
    typeof value === "object" ? b.literals(value) : b.literal(value),
  );
  const list = (all: readonly PlannedAnnotation[]): ts.Expression =>
    b.array(all.map((each) => annotationValue(file, each)));
  if (completion !== "sync" || annotations.length) args.push(b.literal(runtimeCompletion(plan)));
  if (annotations.length) args.push(b.arrow([], list(annotations)));

  let made = file.runtime("core", "site", ...args);
  if (parameterAnnotations)
    made = file.runtime(
      "sites",
      "withParameterAnnotations",
      made,
      b.arrow([], b.array(parameterAnnotations.map(list))),
    );
  if (site.facts) made = file.runtime("sites", "withFacts", made, factsOf(file, site.facts));
  if (!caller) return made;
  const callerSite = file.constant(`caller ${caller.node}`, `${helperStem(caller.name)}$caller`, () =>
    newSite(file, caller),
  );
  return file.runtime("sites", "withCaller", made, callerSite);
}

function factsOf({ b }: FileContext, facts: SiteFacts): ts.Expression {
  const entries = Object.entries(facts) as [string, true | readonly string[]][];
  return b.object(entries.map(([name, value]) => [name, value === true ? b.literal(value) : b.literals(value)]));
}

/** `hold` keeps what is made once. The site of a method that annotated subclasses inherit depends on `self`. */
export function siteFor(
  file: FileContext,
  plan: SitePlan,
  self: ts.Expression,
  hold: (make: () => ts.Expression) => ts.Expression,
): ts.Expression {
  const { b } = file;
  const { heirs } = plan.site as PlannedSite;
  if (!heirs) return hold(() => newSite(file, plan));
  const keys = b.array(heirs.brands.map((brand) => brandKey(file, brand)));
  return b.call(
    hold(() => file.runtime("sites", "byHeir", newSite(file, plan), b.literal(heirs.onMember), keys)),
    self,
  );
}

/** For naming helpers after a function such as "get /users/:id". */
export function helperStem(name: string): string {
  return name.includes(" ") ? name.replace(/[^\w$]+/g, "_").replace(/_$/, "") : name;
}
