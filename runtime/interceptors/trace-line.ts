// One line of a trace: its text, and the same values as fields for a structured logger.
import type { JoinPoint } from "../types.js";
import type { Outcome } from "./bracket.js";
import { fieldOf } from "./log-fields.js";
import { describe, describeStack, errorFields, oneLine } from "./log-text.js";
import { REDACTED, type Secrets } from "./secrets.js";
import { targetClassOf } from "./target-class.js";
import { type Placeholder, placeholdersOf, type Template } from "./trace-template.js";

interface Moment {
  readonly call: JoinPoint;
  /** Undefined on entry. */
  readonly outcome: Outcome | undefined;
  readonly elapsed: number;
  readonly secrets: Secrets;
  readonly maxValueLength: number;
  readonly stackTraces: boolean;
}

const MOST_ARGUMENTS = 20;

export class TraceLine {
  constructor(private readonly moment: Moment) {}

  text(template: Template): string {
    const { outcome, secrets, stackTraces } = this.moment;
    const message = template((placeholder) => this.#textOf(placeholder));
    return stackTraces && outcome?.kind === "threw" ? message + describeStack(outcome.error, secrets) : message;
  }

  /** A value is a field only if the template shows it. */
  fields(template: Template): object {
    const { call, outcome, elapsed, secrets, maxValueLength, stackTraces } = this.moment;
    const shows = new Set(placeholdersOf(template));
    const field = (value: unknown): unknown => fieldOf(value, maxValueLength, secrets);
    const error =
      outcome?.kind === "threw" && shows.has("exception") && errorFields(outcome.error, maxValueLength, secrets);
    return {
      class: targetClassOf(call).name,
      method: call.signature.name,
      event: !outcome ? "enter" : outcome.kind === "threw" ? "exception" : "exit",
      ...(outcome && { durationMs: Math.round(elapsed) }),
      ...(shows.has("arguments") && { arguments: this.#arguments.map(field) }),
      ...(shows.has("returnValue") && { returnValue: field(this.#result) }),
      ...(error && { error: stackTraces ? error : { type: error.type, message: error.message } }),
    };
  }

  #textOf(placeholder: Placeholder): string {
    const { call, outcome, elapsed, secrets, maxValueLength } = this.moment;
    const text = (value: unknown): string => (value === REDACTED ? value : describe(value, maxValueLength, secrets));
    switch (placeholder) {
      case "methodName":
        return oneLine(call.signature.name);
      case "targetClassName":
        return oneLine(targetClassOf(call).name);
      case "targetClassShortName":
        return oneLine(targetClassOf(call).shortName);
      case "arguments": {
        const more = call.args.length - MOST_ARGUMENTS;
        return [...this.#arguments.map(text), ...(more > 0 ? [`... ${more} more`] : [])].join(", ");
      }
      case "argumentTypes":
        return oneLine(call.signature.parameterTypes.join(", "));
      case "returnValue":
        return text(this.#result);
      case "exception":
        return text(outcome?.kind === "threw" ? outcome.error : undefined);
      case "invocationTime":
        return String(Math.round(elapsed));
    }
  }

  get #arguments(): unknown[] {
    const { call, secrets } = this.moment;
    return call.args
      .slice(0, MOST_ARGUMENTS)
      .map((value, index) => (secrets.isSecretArgument(call, index) ? REDACTED : value));
  }

  get #result(): unknown {
    const { call, outcome, secrets } = this.moment;
    const result = outcome?.kind === "returned" ? outcome.value : undefined;
    return secrets.isSecretResult(call, result) ? REDACTED : result;
  }
}
