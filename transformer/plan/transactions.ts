// @Transactional only marks a method. Without an advisor to act on it, the method would quietly run with no transaction.
import type { Problems } from "../diagnostics/problems.js";
import { cached } from "../model/collections.js";
import { isDefaultShadow, type Shadow, shadowLabel } from "../model/shadows.js";
import type { AnnotationUse, TypeDeclaration } from "../model/types.js";
import type { World } from "../model/world.js";
import type { Application, Applications } from "./applications.js";

function isTransactional({ decorator }: AnnotationUse): boolean {
  return decorator.name === "Transactional" && decorator.packageName === "heddle";
}

export function checkTransactions(world: World, applications: Applications, problems: Problems): void {
  if (!world.modules.some(({ erasedAnnotations }) => erasedAnnotations.some(isTransactional))) return;

  const covered = new Map<AnnotationUse, Shadow[]>();
  for (const shadow of world.modules.flatMap(({ executions }) => executions.filter(isDefaultShadow))) {
    const uses = [...shadow.member.annotations, ...shadow.within.annotations].filter(isTransactional);
    for (const use of uses) cached(covered, use, () => []).push(shadow);
  }
  for (const [first, ...others] of covered.values()) {
    if (first && ![first, ...others].some((shadow) => applications.get(shadow)?.some(mayOpenTransaction))) {
      problems.report(first.span, "noTransactionAdvisor", shadowLabel(first));
    }
  }
}

/** Anything of the user's own that wraps the method might. Of the ready-made interceptors, only one does. */
function mayOpenTransaction(application: Application): boolean {
  if (application.kind !== "advice") return false;
  const { declaration } = application.advice;
  if (declaration.kind !== "advisor") return declaration.kind === "around";
  const isOther = ({ kind, packageName, name }: TypeDeclaration): boolean =>
    kind === "class" && packageName === "heddle" && name !== "TransactionInterceptor";
  return (
    !declaration.holds.length || !declaration.holds.every((type) => type.kind === "named" && isOther(type.declaration))
  );
}
