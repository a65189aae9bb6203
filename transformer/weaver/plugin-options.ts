// Checks the plugin's entry in tsconfig.
import type { ConfigSource } from "../compiler/config-source.js";
import type { Problems } from "../diagnostics/problems.js";
import { nearest } from "../diagnostics/suggest.js";
import { ADVICE_KINDS } from "../model/aspects.js";
import { isRecord } from "../model/collections.js";
import { COMPILER_CHOICES, FUNCTION_CHOICES, type WeaverOptions } from "../model/options.js";

interface Rule {
  /** Completes "must be …". */
  readonly wanted: string;
  readonly required?: boolean;
  readonly accepts: (value: unknown) => boolean;
  /** For an array of objects. */
  readonly each?: Rules;
}
type Rules = Readonly<Record<string, Rule>>;

const isString = (value: unknown): value is string => typeof value === "string";
const isStrings = (value: unknown): boolean => Array.isArray(value) && value.every(isString);

const text: Rule = { wanted: "a string", accepts: isString };
const flag: Rule = { wanted: "true or false", accepts: (value) => typeof value === "boolean" };
const order: Rule = { wanted: "a number", accepts: (value) => typeof value === "number" };
const globs: Rule = { wanted: "an array of globs", accepts: isStrings };
const oneOf = (choices: readonly string[]): Rule => ({
  wanted: choices.map((choice) => `"${choice}"`).join(" or "),
  accepts: (value) => choices.some((choice) => choice === value),
});
const required = (rule: Rule): Rule => ({ ...rule, required: true });
const objects = (each: Rules): Rule => ({
  wanted: "an array of objects",
  accepts: (value) => Array.isArray(value) && value.every(isRecord),
  each,
});

const OPTIONS: Record<keyof WeaverOptions, Rule> = {
  include: globs,
  exclude: globs,
  packageRoot: text,
  functions: oneOf(FUNCTION_CHOICES),
  precedence: {
    wanted: "an array of aspect names, each once, with '*' for the rest",
    accepts: (value) => isStrings(value) && new Set(value as string[]).size === (value as string[]).length,
  },
  disable: {
    wanted: "true, false or an array of aspect names",
    accepts: (value) => flag.accepts(value) || isStrings(value),
  },
  strict: flag,
  showWeaveInfo: flag,
  aspectPath: { wanted: "an array of package names or project paths", accepts: isStrings },
  library: flag,
  compiler: oneOf(COMPILER_CHOICES),
  aspects: objects({
    module: required(text),
    class: required(text),
    order,
    optional: flag,
    advice: required(
      objects({
        kind: required({
          wanted: `one of ${ADVICE_KINDS.join(", ")}`,
          accepts: (value) => ADVICE_KINDS.some((kind) => kind === value),
        }),
        pointcut: required(text),
        method: required(text),
        returning: text,
        throwing: text,
        order,
        optional: flag,
      }),
    ),
  }),
};

/** These belong to ts-patch, to ttypescript or to the language service. */
const HOST_KEYS = [
  "transform",
  "transformProgram",
  "name",
  "type",
  "import",
  "isEsm",
  "tsConfig",
  "resolvePathAliases",
];

/** The options that are sound. The others are reported. */
export function readOptions(entry: object, config: ConfigSource, problems: Problems): WeaverOptions {
  function check(object: Record<string, unknown>, rules: Rules, path: string, known: readonly string[] = []): string[] {
    const names = Object.keys(rules);
    for (const key of Object.keys(object).filter((each) => !names.includes(each) && !known.includes(each))) {
      problems.report(config.span(key), "unknownOption", path + key, nearest(key, [...names, ...known]));
    }
    return names.filter((name) => {
      const { wanted, accepts, each, required: isRequired } = rules[name] as Rule;
      const value = object[name];
      if (value === undefined ? !isRequired : accepts(value)) {
        const items = each && value ? (value as Record<string, unknown>[]) : [];
        const complete = items.map(
          (item, index) =>
            check(item, each as Rules, `${path}${name}[${index}].`).length === Object.keys(each as Rules).length,
        );
        return complete.every(Boolean);
      }
      // A required key that is missing has no place of its own, and only `aspects` has such keys.
      problems.report(
        config.span(name, isString(value) ? value : undefined) ?? config.span("aspects"),
        "badOption",
        path + name,
        wanted,
      );
      return false;
    });
  }
  const given = entry as Record<string, unknown>;
  return Object.fromEntries(check(given, OPTIONS, "", HOST_KEYS).map((name) => [name, given[name]]));
}
