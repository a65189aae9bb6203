// The weaver erases every use of these, so at run time all they can do is say that it did not run.
import type { HeddleMarker, InheritedAnnotationFactory, MayBeAbsent } from "../markers.js";
import { notWoven } from "../not-woven.js";
import type { Class } from "../types.js";

const marker = (): never => notWoven("this");

/** A controller is selected if any one of these holds. With none, every request is. */
export interface ControllerAdviceOptions extends MayBeAbsent {
  /** Such as `"shop.admin"`: the controllers in that folder and below it. */
  basePackages?: string | readonly string[];
  /** What a controller is, extends or implements. Name an interface in a string. */
  assignableTypes?: Class | string | readonly (Class | string)[];
  /** Decorators on the controller's class. */
  annotations?: ((...args: never) => unknown) | readonly ((...args: never) => unknown)[];
}

/** Marks a class whose public methods handle requests. Subclasses inherit it, and `@within(Controller)` matches it. */
export const Controller: InheritedAnnotationFactory<void> = marker;
/** Marks a class that holds exception handlers, or a `beforeBodyWrite` method, for many controllers. */
export const ControllerAdvice: HeddleMarker<"ControllerAdvice", [options?: ControllerAdviceOptions]> = marker;
/** On a method that gets the error and the request. With no classes, its first parameter's type names them. */
export const ExceptionHandler: HeddleMarker<"ExceptionHandler", Class[]> = marker;
/** On a handler, a controller's method or an error class. `reason` is shown in place of an error's own message. */
export const ResponseStatus: HeddleMarker<"ResponseStatus", [status: number, reason?: string]> = marker;
/** On a method that gets the request. Every view's model has its result, under `name` or else the method's own name. */
export const ModelAttribute: HeddleMarker<"ModelAttribute", [name?: string]> = marker;
