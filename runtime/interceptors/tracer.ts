// What the four trace interceptors share: they differ only in their messages.
import type { JoinPoint, ProceedingJoinPoint } from "../types.js";
import { bracket, type Outcome } from "./bracket.js";
import { describe, describeStack, oneLine } from "./log-text.js";
import { Log, LOG_LEVELS, type LoggerSource, type LogLevel } from "./logger.js";
import { aBoolean, checkOptions, integerFrom, oneOf, type Rules } from "./options.js";
import { targetClassOf } from "./target-class.js";
import type { Placeholder, Template } from "./trace-template.js";

export interface TraceOptions {
  /** A logger, or a function from a class's name to one. By default, lines go to `console.log`. */
  readonly logger?: LoggerSource;
  /** The logger's method to call; `"trace"` by default. */
  readonly level?: LogLevel;
  /** Adds the stack to the line for an error. */
  readonly stackTraces?: boolean;
  /** The names of parameters, and of fields inside objects, whose values are never logged. */
  readonly redact?: readonly string[];
  /** The most characters shown of one value; 200 by default. */
  readonly maxValueLength?: number;
}

export const TRACE_RULES: Rules<TraceOptions> = {
  // Log checks it, against the level.
  logger: { expected: "a logger", accepts: () => true },
  level: oneOf(LOG_LEVELS),
  stackTraces: aBoolean,
  redact: {
    expected: "an array of parameter names or field names",
    accepts: (value) => Array.isArray(value) && value.every((name) => typeof name === "string"),
  },
  maxValueLength: integerFrom(1),
};

/** One that is left out logs nothing. */
export interface Messages {
  readonly enter?: Template;
  readonly exit?: Template;
  readonly exception?: Template;
}

const MOST_ARGUMENTS = 20;

export class Tracer {
  readonly #log: Log;
  readonly #stackTraces: boolean;
  readonly #redacted: ReadonlySet<string>;
  readonly #maxValueLength: number;

  constructor(owner: string, options: TraceOptions, rules = TRACE_RULES) {
    checkOptions(owner, options, rules);
    this.#log = new Log(owner, options.level ?? "trace", options.logger);
    this.#stackTraces = options.stackTraces ?? false;
    this.#redacted = new Set(options.redact?.map(withoutDots));
    this.#maxValueLength = options.maxValueLength ?? 200;
  }

  trace(call: ProceedingJoinPoint, messages: Messages): unknown {
    const className = this.#log.isByClass ? targetClassOf(call).name : "";
    if (!this.#log.isEnabled(className)) return call.proceed();

    const write = (template: Template | undefined, outcome?: Outcome, elapsed = 0): void => {
      if (!template) return;
      this.#log.write(className, () => {
        const message = template((placeholder) => this.#valueOf(placeholder, call, outcome, elapsed));
        return this.#stackTraces && outcome?.kind === "threw" ? message + describeStack(outcome.error) : message;
      });
    };
    return bracket(call, () => {
      write(messages.enter);
      const started = performance.now();
      return {
        leave: (outcome) =>
          write(outcome.kind === "threw" ? messages.exception : messages.exit, outcome, performance.now() - started),
      };
    });
  }

  #valueOf(placeholder: Placeholder, call: JoinPoint, outcome: Outcome | undefined, elapsed: number): string {
    switch (placeholder) {
      case "methodName":
        return oneLine(call.signature.name);
      case "targetClassName":
        return oneLine(targetClassOf(call).name);
      case "targetClassShortName":
        return oneLine(targetClassOf(call).shortName);
      case "arguments":
        return this.#arguments(call);
      case "argumentTypes":
        return oneLine(call.signature.parameterTypes.join(", "));
      case "returnValue":
        return this.#describe(outcome?.kind === "returned" ? outcome.value : undefined);
      case "exception":
        return this.#describe(outcome?.kind === "threw" ? outcome.error : undefined);
      case "invocationTime":
        return String(Math.round(elapsed));
    }
  }

  #describe(value: unknown): string {
    return describe(value, this.#maxValueLength, this.#redacted);
  }

  #arguments({ args, signature: { parameterNames } }: JoinPoint): string {
    const shown = args.slice(0, MOST_ARGUMENTS).map((value, index) => {
      // Arguments past the last name belong to a rest parameter.
      const name = withoutDots(parameterNames[index] ?? parameterNames.at(-1) ?? "");
      return this.#redacted.has(name) ? "[redacted]" : this.#describe(value);
    });
    if (args.length > shown.length) shown.push(`... ${args.length - shown.length} more`);
    return shown.join(", ");
  }
}

function withoutDots(parameterName: string): string {
  return parameterName.replace(/^\.\.\./, "");
}
