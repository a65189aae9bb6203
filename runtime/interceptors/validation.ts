import { annotation, type HeddleMarker } from "../markers.js";
import { isThenable } from "../thenables.js";
import type { JoinPoint, MethodInterceptor, ProceedingJoinPoint } from "../types.js";
import { checkValue, type Rule } from "./options.js";
import { cannotWait, canWait } from "./refusals.js";
import { ValidationError, type ValidationIssue } from "./validation-error.js";

interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type Verdict = { readonly value: unknown; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };

/** As much of the Standard Schema interface as is used here. Zod, Valibot and ArkType all implement it. */
export interface StandardSchema {
  readonly "~standard": { readonly validate: (value: unknown) => Verdict | Promise<Verdict> };
}

type Schemas = (StandardSchema | undefined)[];

/**
 * Gives each parameter a schema, by position; `undefined` skips one. It takes effect through an `@Advisor` that holds a
 * `ValidationInterceptor`. It is not inherited, since an override that called `super` would convert twice.
 */
export const Validate = annotation() as HeddleMarker<"annotation", Schemas>;

const SCHEMA: Rule = {
  expected: "a Standard Schema or undefined",
  accepts: (value) => typeof (value as Partial<StandardSchema> | null)?.["~standard"]?.validate === "function",
};

interface Check {
  readonly position: number;
  readonly name: string;
  readonly isRest: boolean;
  readonly schema: StandardSchema;
}

function checksOf({ signature }: JoinPoint): Check[] {
  const [use, another] = signature.annotations.filter((each) => each.name === "Validate" && each.package === "heddle");
  if (another)
    throw new TypeError(`Heddle: ${signature.toShortString()} has @Validate twice. Combine their schemas in one.`);
  return ((use?.args ?? []) as Schemas).flatMap((schema, position) => {
    if (schema === undefined) return [];
    const subject = `argument ${position + 1} of @Validate on ${signature.toShortString()}`;
    const name = signature.parameterNames[position];
    checkValue(subject, schema, SCHEMA);
    if (!name) throw new TypeError(`Heddle: ${subject} has no parameter to check. Give one schema for each, in order.`);
    return [{ position, name: name.replace(/^\.\.\./, ""), isRest: name.startsWith("..."), schema }];
  });
}

function issueOf({ name }: Check, { path = [], message }: SchemaIssue): ValidationIssue {
  return { path: [name, ...Array.from(path, (step) => (typeof step === "object" ? step.key : step))], message };
}

function converted(call: JoinPoint, checks: readonly Check[], verdicts: readonly Verdict[]): unknown[] {
  const args = [...call.args];
  const issues = checks.flatMap((check, index) => {
    const verdict = verdicts[index] as Verdict;
    if (verdict.issues) return Array.from(verdict.issues, (issue) => issueOf(check, issue));
    if (check.isRest) {
      args.length = check.position;
      for (const each of verdict.value as unknown[]) args.push(each);
    } else if (verdict.value !== args[check.position]) args[check.position] = verdict.value;
    return [];
  });
  if (verdicts.some((verdict) => verdict.issues)) throw new ValidationError(issues, call.signature);
  return args;
}

/** The arguments to go on with. A promise of them only if a schema is asynchronous. */
function validated(call: JoinPoint): unknown[] | Promise<unknown[]> {
  const checks = checksOf(call);
  const verdicts = checks.map(({ schema, position, isRest }) =>
    schema["~standard"].validate(isRest ? call.args.slice(position) : call.args[position]),
  );
  if (!verdicts.some(isThenable)) return converted(call, checks, verdicts as Verdict[]);
  const all = Promise.all(verdicts);
  if (canWait(call)) return all.then((settled) => converted(call, checks, settled));
  all.catch(() => undefined);
  throw cannotWait(call, "an asynchronous schema");
}

async function* validatedGenerator(call: ProceedingJoinPoint): AsyncGenerator {
  return yield* call.proceed(await validated(call)) as AsyncGenerator;
}

/** Checks a call's arguments against its `@Validate`, and passes on what the schemas make of them. */
export class ValidationInterceptor implements MethodInterceptor {
  invoke(call: ProceedingJoinPoint): unknown {
    if (call.signature.completion === "asyncGenerator") return validatedGenerator(call);
    let args: unknown[] | Promise<unknown[]>;
    try {
      args = validated(call);
    } catch (error) {
      if (canWait(call)) return Promise.reject(error);
      throw error;
    }
    return Array.isArray(args) ? call.proceed(args) : args.then((ready) => call.proceed(ready));
  }
}
