import { idleWhen } from "../idle.js";
import type { MethodInterceptor, ProceedingJoinPoint } from "../types.js";
import { aString, type Rules } from "./options.js";
import { compileTemplate, type MessageName, type Template } from "./trace-template.js";
import { type Messages, TRACE_RULES, type TraceOptions, Tracer } from "./tracer.js";

/** An empty message logs nothing. */
export interface CustomizableTraceOptions extends TraceOptions {
  readonly enterMessage?: string;
  readonly exitMessage?: string;
  readonly exceptionMessage?: string;
}

const CUSTOMIZABLE_RULES: Rules<CustomizableTraceOptions> = {
  ...TRACE_RULES,
  enterMessage: aString,
  exitMessage: aString,
  exceptionMessage: aString,
};

const METHOD = "$[targetClassName].$[methodName]";

function messages({
  enterMessage = `Entering ${METHOD}`,
  exitMessage = `Exiting ${METHOD}`,
  exceptionMessage = `Exception thrown in ${METHOD}: $[exception]`,
}: CustomizableTraceOptions): Messages {
  const compile = (name: MessageName, text: string): Template | undefined =>
    text ? compileTemplate(name, text) : undefined;
  return {
    enter: compile("enterMessage", enterMessage),
    exit: compile("exitMessage", exitMessage),
    exception: compile("exceptionMessage", exceptionMessage),
  };
}

/** Logs entry, exit and errors, without arguments or results. */
export class SimpleTraceInterceptor implements MethodInterceptor {
  readonly #tracer: Tracer;
  readonly #messages = messages({});

  constructor(options: TraceOptions = {}) {
    this.#tracer = new Tracer("SimpleTraceInterceptor", options);
  }

  invoke(call: ProceedingJoinPoint): unknown {
    return this.#tracer.trace(call, this.#messages);
  }

  static {
    idleWhen(this.prototype, (self, target, at) => !self.#tracer.isOn(target, at));
  }
}

/** Logs messages of your own, with placeholders such as `$[methodName]`. */
export class CustomizableTraceInterceptor implements MethodInterceptor {
  readonly #tracer: Tracer;
  readonly #messages: Messages;

  constructor(options: CustomizableTraceOptions = {}) {
    this.#tracer = new Tracer("CustomizableTraceInterceptor", options, CUSTOMIZABLE_RULES);
    this.#messages = messages(options);
  }

  invoke(call: ProceedingJoinPoint): unknown {
    return this.#tracer.trace(call, this.#messages);
  }

  static {
    idleWhen(this.prototype, (self, target, at) => !self.#tracer.isOn(target, at));
  }
}

/** Logs how long each call took. */
export class PerformanceMonitorInterceptor implements MethodInterceptor {
  readonly #tracer: Tracer;
  readonly #messages = messages({
    enterMessage: "",
    exitMessage: `${METHOD} took $[invocationTime] ms`,
    exceptionMessage: `${METHOD} took $[invocationTime] ms and threw $[exception]`,
  });

  constructor(options: TraceOptions = {}) {
    this.#tracer = new Tracer("PerformanceMonitorInterceptor", options);
  }

  invoke(call: ProceedingJoinPoint): unknown {
    return this.#tracer.trace(call, this.#messages);
  }

  static {
    idleWhen(this.prototype, (self, target, at) => !self.#tracer.isOn(target, at));
  }
}

/** Logs arguments and results too, and numbers the calls, which pairs up the lines of concurrent ones. */
export class DebugInterceptor implements MethodInterceptor {
  readonly #tracer: Tracer;
  readonly #messages = messages({
    enterMessage: `Entering ${METHOD}($[arguments])`,
    exitMessage: `Exiting ${METHOD} with $[returnValue]`,
  });
  #count = 0;

  constructor(options: TraceOptions = {}) {
    this.#tracer = new Tracer("DebugInterceptor", options);
  }

  /** The calls so far, logged or not. */
  get count(): number {
    return this.#count;
  }

  resetCount(): void {
    this.#count = 0;
  }

  invoke(call: ProceedingJoinPoint): unknown {
    const count = ++this.#count;
    const numbered = (template?: Template): Template | undefined =>
      template && ((valueOf) => `${template(valueOf)}; count=${count}`);
    const { enter, exit, exception } = this.#messages;
    return this.#tracer.trace(call, { enter: numbered(enter), exit: numbered(exit), exception: numbered(exception) });
  }

  static {
    idleWhen(this.prototype, (self, target, at) => !self.#tracer.isOn(target, at) && ++self.#count > 0);
  }
}
