import { factsOf } from "../site-facts.js";
import { isThenable } from "../thenables.js";
import type { Annotation, JoinPoint, ProceedingJoinPoint, Signature } from "../types.js";
import { checkValue, type Rule } from "./options.js";
import { type Handler, readyMade, type ReadyMadeAnnotation, ReadyMadeInterceptor } from "./ready-made.js";
import { cannotWait, canWait } from "./refusals.js";
import { ValidationError, type ValidationIssue } from "./validation-error.js";

interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type Verdict = { readonly value: unknown; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };

/** As much of the Standard Schema interface as is used here. Zod, Valibot, ArkType and Yup all implement it. */
export interface StandardSchema {
  readonly "~standard": { readonly validate: (value: unknown) => Verdict | Promise<Verdict> };
}

type Schemas = (StandardSchema | undefined)[];

/** Gives each parameter a schema, by position; `undefined` skips one. */
export const Validate: ReadyMadeAnnotation<Schemas> = readyMade("Validate");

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

function checksOf(signature: Signature, [use, another]: readonly Annotation[]): Check[] {
  if (another)
    throw new TypeError(`Heddle: ${signature.toShortString()} has @Validate twice. Combine their schemas in one.`);
  const { parameterNames: own } = signature;
  const { validates = own } = factsOf(signature);
  const received = own.at(-1)?.startsWith("...") ? Infinity : own.length;
  return ((use?.args ?? []) as Schemas).flatMap((schema, position) => {
    if (schema === undefined) return [];
    const subject = `argument ${position + 1} of @Validate on ${signature.toShortString()}`;
    const name = validates[position];
    checkValue(subject, schema, SCHEMA);
    if (!name) throw new TypeError(`Heddle: ${subject} has no parameter to check. Give one schema for each, in order.`);
    // An override that leaves a parameter out has no use for it.
    if (position >= received) return [];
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
function validated(call: JoinPoint, checks: readonly Check[]): unknown[] | Promise<unknown[]> {
  const verdicts = checks.map(({ schema, position, isRest }) =>
    schema["~standard"].validate(isRest ? call.args.slice(position) : call.args[position]),
  );
  if (!verdicts.some(isThenable)) return converted(call, checks, verdicts as Verdict[]);
  const all = Promise.all(verdicts);
  if (canWait(call)) return all.then((settled) => converted(call, checks, settled));
  all.catch(() => undefined);
  throw cannotWait(call, "an asynchronous schema");
}

async function* validatedGenerator(call: ProceedingJoinPoint, checks: readonly Check[]): AsyncGenerator {
  return yield* call.proceed(await validated(call, checks)) as AsyncGenerator;
}

function validatedCall(call: ProceedingJoinPoint, checks: readonly Check[]): unknown {
  let args: unknown[] | Promise<unknown[]>;
  try {
    args = validated(call, checks);
  } catch (error) {
    if (canWait(call)) return Promise.reject(error);
    throw error;
  }
  return Array.isArray(args) ? call.proceed(args) : args.then((ready) => call.proceed(ready));
}

/** Checks a call's arguments against its `@Validate`, and passes on what the schemas make of them. */
export class ValidationInterceptor extends ReadyMadeInterceptor {
  constructor() {
    super("validation", "Validate");
  }

  protected prepare(signature: Signature, uses: readonly Annotation[]): Handler {
    const checks = checksOf(signature, uses);
    const run = signature.completion === "asyncGenerator" ? validatedGenerator : validatedCall;
    return (call) => run(call, checks);
  }
}
