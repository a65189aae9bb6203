// Part of the catalogue. 716xx: controllers and their advice.
import { absence, error, info, warning } from "./define-message.js";

export const WEB_MESSAGES = {
  twoHandlers: error(
    71601,
    (first: string, second: string, handled: string) =>
      `'${first}' and '${second}' both handle '${handled}', which is ambiguous. Keep one @ExceptionHandler for it.`,
  ),
  strandedHandler: error(
    71602,
    (handler: string, owner: string) =>
      `'${handler}' would never be called: add @Controller() or @ControllerAdvice() to '${owner}'.`,
  ),
  noErrorClasses: error(
    71603,
    (handler: string) =>
      `Cannot tell which errors '${handler}' handles. Name their classes, as in '@ExceptionHandler(NotFound)'.`,
  ),
  handlerParameter: error(
    71604,
    (handler: string, handled: string, parameter: string) =>
      `'${handler}' handles '${handled}', but its first parameter is a '${parameter}'. ` +
      "A handler gets the error first and the request second.",
  ),
  badStatus: error(71605, (code: number) => `${code} is not the status of a response. Use one from 200 to 599.`),
  badSelector: error(
    71606,
    (option: string, wanted: string) => `'${option}' must list ${wanted}, known at build time.`,
  ),
  selectsNoController: absence(
    71607,
    (advice: string, selector: string, hint: string) =>
      `'${selector}' in '${advice}' selects no @Controller. Packages are folders, counted from rootDir and ` +
      "joined by dots; types and annotations are those of the controller's class. If it may be absent, add " +
      `'optional: true' to the options of @ControllerAdvice.${hint}`,
  ),
  idleControllerAdvice: warning(
    71608,
    (advice: string) =>
      `'${advice}' does nothing. Give it an @ExceptionHandler, a @ModelAttribute or a 'beforeBodyWrite' method.`,
  ),
  controllerInfo: info(
    71609,
    (controller: string, advice: string) => `${controller} is advised by controller advice '${advice}'.`,
  ),
} as const;

/** The endings of `misplacedMarker`. */
export const WEB_MARKER_PLACES = {
  handler: "a method that is neither static nor #private, once",
  status: "a class, an @ExceptionHandler or a public method of a @Controller, once",
  singleton: "a class with one instance, not a perthis or pertarget aspect",
} as const;

/** The middles of `badSelector`. */
export const SELECTOR_CONTENTS = {
  assignableTypes: "classes, or the names of interfaces as strings",
  annotations: "decorators",
} as const;
