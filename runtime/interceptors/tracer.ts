// What the four trace interceptors share: they differ only in their messages.
import type { ProceedingJoinPoint, Site } from "../types.js";
import { bracket, type Outcome } from "./bracket.js";
import { Log, LOG_LEVELS, type LoggerSource, type LogLevel } from "./logger.js";
import { aBoolean, checkOptions, integerFrom, oneOf, type Rules } from "./options.js";
import { aRedaction, type Redaction, Secrets } from "./secrets.js";
import { targetClassOf } from "./target-class.js";
import { TraceLine } from "./trace-line.js";
import type { Template } from "./trace-template.js";

export interface TraceOptions {
  /** A logger, or a function from a class's name to one. By default, lines go to `console.log`. */
  readonly logger?: LoggerSource;
  /** The logger's method to call; `"trace"` by default. */
  readonly level?: LogLevel;
  /** Adds the stack to the line for an error. */
  readonly stackTraces?: boolean;
  /** More names of parameters and fields whose values are never logged. Any part of a name will do, in any case. */
  readonly redact?: Redaction;
  /** The most characters shown of one value; 200 by default. */
  readonly maxValueLength?: number;
}

export const TRACE_RULES: Rules<TraceOptions> = {
  // Log checks it, against the level.
  logger: { expected: "a logger", accepts: () => true },
  level: oneOf(LOG_LEVELS),
  stackTraces: aBoolean,
  redact: aRedaction,
  maxValueLength: integerFrom(1),
};

/** One that is left out logs nothing. */
export interface Messages {
  readonly enter?: Template;
  readonly exit?: Template;
  readonly exception?: Template;
}

export class Tracer {
  readonly #log: Log;
  readonly #options: TraceOptions;

  constructor(owner: string, options: TraceOptions, rules = TRACE_RULES) {
    checkOptions(owner, options, rules);
    this.#log = new Log(owner, options.level ?? "trace", options.logger);
    this.#options = { ...options };
  }

  isOn(target: unknown, at: Site): boolean {
    return this.#log.isEnabled(this.#classNameOf(target, at));
  }

  #classNameOf(target: unknown, { signature }: Site): string {
    return this.#log.isByClass ? targetClassOf({ target, signature }).name : "";
  }

  trace(call: ProceedingJoinPoint, messages: Messages): unknown {
    const className = this.#classNameOf(call.target, call);
    return this.#log.isEnabled(className) ? this.#logged(call, messages, className) : call.proceed();
  }

  #logged(call: ProceedingJoinPoint, messages: Messages, className: string): unknown {
    const { redact, maxValueLength = 200, stackTraces = false } = this.#options;
    const secrets = new Secrets(redact);
    const write = (template: Template | undefined, outcome?: Outcome, elapsed = 0): void => {
      // At both ends, since the method may remove a secret from an argument, or add one.
      if (!outcome || outcome.kind === "threw") secrets.ofCall(call);
      if (!template) return;
      const line = new TraceLine({ call, outcome, elapsed, secrets, maxValueLength, stackTraces });
      this.#log.write(
        className,
        () => line.text(template),
        () => line.fields(template),
      );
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
}
