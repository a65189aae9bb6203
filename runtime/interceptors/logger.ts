import { shared } from "../shared.js";
import { isPromise } from "../thenables.js";
import { describe } from "./log-text.js";
import { aFunction, checkValue, either, withMethods } from "./options.js";

export const LOG_LEVELS = ["trace", "debug", "info", "warn", "error"] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

/** It needs only the method for the level in use, which is `trace` by default. */
export type Logger = { [Level in LogLevel]?: (message: string) => unknown } & {
  isLevelEnabled?(level: string): boolean;
};

export type LoggerSource = Logger | ((className: string) => Logger);

type Probes = Partial<Record<`is${Capitalize<LogLevel>}Enabled`, () => boolean>>;

const PROBES = {
  trace: "isTraceEnabled",
  debug: "isDebugEnabled",
  info: "isInfoEnabled",
  warn: "isWarnEnabled",
  error: "isErrorEnabled",
} as const;

/** How a logger takes fields. Pino has `bindings`, Bunyan `fields` and Winston `transports`. */
function formOf(logger: Logger): "text" | "fieldsFirst" | "oneObject" {
  if (!("child" in logger)) return "text";
  return "bindings" in logger || "fields" in logger ? "fieldsFirst" : "transports" in logger ? "oneObject" : "text";
}

/** Set while a logger or a value's own formatting runs. Either may be woven, and must not be traced without end. */
const logging = shared("logging", () => ({ isBusy: false }));

/** Writes at one level. Nothing that the logger does can fail the call that is being logged. */
export class Log {
  /** False if there is one logger, whatever the class. */
  readonly isByClass: boolean;
  readonly #source: LoggerSource;
  readonly #probe: keyof Probes;
  readonly #byClass = new Map<string, Logger>();
  #hasWarned = false;

  constructor(
    private readonly owner: string,
    private readonly level: LogLevel,
    source: LoggerSource = { [level]: (message: string) => console.log(message) },
  ) {
    checkValue(`the option "logger" of ${owner}`, source, either(withMethods(level), aFunction));
    this.#source = source;
    this.#probe = PROBES[level];
    this.isByClass = typeof source === "function" && !(level in source);
  }

  isEnabled(className: string): boolean {
    return !!this.#guarded(this.#ask, className);
  }

  #ask(className: string): boolean {
    const logger: Logger & Probes = this.#loggerFor(className);
    return logger[this.#probe]?.() ?? logger.isLevelEnabled?.(this.level) ?? true;
  }

  write(className: string, message: () => string, fields: () => object): void {
    if (!this.isEnabled(className)) return;
    const written = this.#guarded(() => {
      const logger = this.#loggerFor(className);
      const form = formOf(logger);
      const args =
        form === "text"
          ? [message()]
          : form === "fieldsFirst"
            ? [fields(), message()]
            : [{ ...fields(), message: message() }];
      // The method is looked up each time, because pino replaces it when the level changes.
      return Reflect.apply(logger[this.level] as () => unknown, logger, args);
    }, className);
    if (isPromise(written)) written.catch((error: unknown) => this.#warn(error));
  }

  #loggerFor(className: string): Logger {
    if (!this.isByClass) return this.#source as Logger;
    let logger = this.#byClass.get(className);
    if (!logger) {
      logger = (this.#source as (className: string) => Logger)(className);
      checkValue(`the logger for ${className}`, logger, withMethods(this.level));
      this.#byClass.set(className, logger);
    }
    return logger;
  }

  #guarded(work: (className: string) => unknown, className: string): unknown {
    if (logging.isBusy) return undefined;
    logging.isBusy = true;
    try {
      return work.call(this, className);
    } catch (error) {
      return this.#warn(error);
    } finally {
      logging.isBusy = false;
    }
  }

  #warn(error: unknown): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    process.emitWarning(`Heddle: the logger of ${this.owner} failed: ${describe(error, 500)}`, "HeddleWarning");
  }
}
