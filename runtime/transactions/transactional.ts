import { checkDisjoint } from "../interceptors/error-rules.js";
import { aBoolean, checkOptions, errorClasses, LONGEST_TIMER, oneOf, type Rules } from "../interceptors/options.js";
import { annotation, type HeddleMarker } from "../markers.js";
import type { Class, Signature } from "../types.js";

export const Propagation = {
  REQUIRED: "REQUIRED",
  REQUIRES_NEW: "REQUIRES_NEW",
  NESTED: "NESTED",
  SUPPORTS: "SUPPORTS",
  NOT_SUPPORTED: "NOT_SUPPORTED",
  MANDATORY: "MANDATORY",
  NEVER: "NEVER",
} as const;
export type Propagation = keyof typeof Propagation;

export const Isolation = {
  DEFAULT: "DEFAULT",
  READ_UNCOMMITTED: "READ_UNCOMMITTED",
  READ_COMMITTED: "READ_COMMITTED",
  REPEATABLE_READ: "REPEATABLE_READ",
  SERIALIZABLE: "SERIALIZABLE",
} as const;
export type Isolation = keyof typeof Isolation;

export interface TransactionOptions {
  readonly propagation?: Propagation;
  readonly isolation?: Isolation;
  readonly readOnly?: boolean;
  /** The milliseconds after which a transaction that this call begins is rolled back. By default, the manager's. */
  readonly timeout?: number;
  /** Any error rolls back by default, so this is for exceptions to `noRollbackFor`. The nearest class wins. */
  readonly rollbackFor?: readonly Class[];
  readonly noRollbackFor?: readonly Class[];
}

/** On a method or a class; inherited. It takes effect through an `@Advisor` that holds a `TransactionInterceptor`. */
export const Transactional: HeddleMarker<"inheritedAnnotation", [options?: TransactionOptions]> = annotation<
  TransactionOptions | undefined
>({ inherited: true });

const RULES: Rules<TransactionOptions> = {
  propagation: oneOf(Object.keys(Propagation)),
  isolation: oneOf(Object.keys(Isolation)),
  readOnly: aBoolean,
  timeout: {
    expected: `a number of milliseconds from 1 to ${LONGEST_TIMER}, or Infinity`,
    accepts: (value) => typeof value === "number" && value >= 1 && (value <= LONGEST_TIMER || value === Infinity),
  },
  rollbackFor: errorClasses,
  noRollbackFor: errorClasses,
};

export type Settings = Required<Omit<TransactionOptions, "timeout">> & { readonly timeout: number | undefined };

export const DEFAULTS: Settings = {
  propagation: "REQUIRED",
  isolation: "DEFAULT",
  readOnly: false,
  timeout: undefined,
  rollbackFor: [],
  noRollbackFor: [],
};

export function resolveSettings(owner: string, options: TransactionOptions, defaults: Settings): Settings {
  checkOptions(owner, options, RULES);
  checkDisjoint(`rollbackFor and noRollbackFor of ${owner}`, options.rollbackFor, options.noRollbackFor);
  const inherit = (types: readonly Class[], overriding: readonly Class[] = []): readonly Class[] =>
    types.filter((type) => !overriding.includes(type));
  return {
    propagation: options.propagation ?? defaults.propagation,
    isolation: options.isolation ?? defaults.isolation,
    readOnly: options.readOnly ?? defaults.readOnly,
    timeout: options.timeout ?? defaults.timeout,
    rollbackFor: options.rollbackFor ?? inherit(defaults.rollbackFor, options.noRollbackFor),
    noRollbackFor: options.noRollbackFor ?? inherit(defaults.noRollbackFor, options.rollbackFor),
  };
}

/** The options of the nearest `@Transactional`. A method's replace its class's, but for the two that guard the data. */
export function declaredOptions({ annotations }: Signature): TransactionOptions {
  const [own, ofClass] = annotations
    .filter((use) => use.name === "Transactional" && use.package === "heddle")
    .map(({ value }) => (value ?? {}) as TransactionOptions);
  if (!ofClass) return own ?? {};
  return { ...own, isolation: own?.isolation ?? ofClass.isolation, timeout: own?.timeout ?? ofClass.timeout };
}
