// Every message that Heddle prints, with those of the files beside this one.
// A code is never reused; docs/reference/diagnostics.md lists them all.
import { ABSENCE_MESSAGES } from "./absence-messages.js";
import { COMMAND_MESSAGES } from "./command-messages.js";
import { absence, didYouMean, error, info, warning } from "./define-message.js";
import { HOST_MESSAGES } from "./host-messages.js";
import { INTERCEPTOR_MESSAGES } from "./interceptor-messages.js";
import { LIBRARY_MESSAGES } from "./library-messages.js";
import { LOAD_MESSAGES } from "./load-messages.js";
import { OPTION_MESSAGES } from "./option-messages.js";
import { WEB_MESSAGES } from "./web-messages.js";

const list = (items: readonly string[]): string => items.map((item) => `'${item}'`).join(", ");
const andMore = (others: number): string => (others ? ` (and ${others} more)` : "");

export const CATALOGUE = {
  // 710xx: the syntax of pointcuts
  expected: error(71001, (what: string, found: string) => `Expected ${what} in this pointcut, but found ${found}.`),
  unknownDesignator: error(
    71002,
    (name: string, suggestion?: string) =>
      `'${name}' is neither a pointcut designator nor a @Pointcut method in reach.${didYouMean(suggestion)}`,
  ),
  unsupportedDesignator: error(
    71003,
    (name: string, instead: string) => `Heddle has no '${name}' pointcut. ${instead}`,
  ),
  otherSpelling: error(71004, (written: string, instead: string) => `Write '${instead}' in place of '${written}'.`),
  javaOnly: error(71005, (written: string, instead: string) => `TypeScript has no '${written}'. ${instead}`),
  missingReturnType: error(
    71006,
    (example: string) => `A signature starts with a type. Write '*' for any: '${example}'.`,
  ),
  badRegex: error(
    71007,
    (reason: string) => `Invalid regex: ${reason}. The syntax is RE2's, with no lookaround or backreferences.`,
  ),
  overLimit: error(
    71008,
    (what: string, limit: number) => `This pointcut is over the limit of ${limit} ${what}. Split it or use wildcards.`,
  ),
  twoEllipses: error(71009, () => "Only one '..' may appear here, since two would leave positions in doubt."),

  // 711xx: names and bindings
  unknownName: error(
    71101,
    (name: string, what: string, suggestion?: string, hint: string = "") =>
      `Cannot find ${what} named '${name}'.${didYouMean(suggestion)}${hint}`,
  ),
  ambiguousName: error(
    71102,
    (name: string, candidates: readonly string[]) =>
      `'${name}' could be any of ${list(candidates)}. Write its full name, or import the one you mean.`,
  ),
  pointcutCycle: error(
    71103,
    (cycle: readonly string[]) => `Named pointcuts refer to each other in a cycle: ${cycle.join(" -> ")}.`,
  ),
  pointcutArguments: error(
    71104,
    (name: string, wanted: number, given: number) =>
      `Pointcut '${name}' takes ${wanted} argument(s), but got ${given}. Pass '*' for one that you do not need.`,
  ),
  abstractPointcut: error(
    71105,
    (name: string, aspect: string) => `'${aspect}' must supply the abstract pointcut '${name}': give it a @Pointcut.`,
  ),
  unbound: error(
    71106,
    (name: string, user: string, option?: string) =>
      `Parameter '${name}' of '${user}' is not bound. ` +
      (option ? `For the outcome, write '{ pointcut: "...", ${option}: "${name}" }'. Otherwise name` : "Name") +
      ` it in the pointcut, as in 'args(${name}, ..)'; for the join point, declare a first parameter of type JoinPoint.`,
  ),
  boundTwice: error(71107, (name: string, user: string) => `'${user}' binds '${name}' twice. Bind it in one place.`),
  boundUnderNot: error(
    71108,
    (name: string, user: string) => `'${user}' binds '${name}' under '!', where it has no value. Use a type there.`,
  ),
  boundOnOneSide: error(
    71109,
    (name: string, user: string) =>
      `'${user}' binds '${name}' on one side of '||' only. Bind it on both, or outside the '||'.`,
  ),
  unknownOutcome: error(
    71110,
    (option: string, name: string, advice: string, suggestion?: string) =>
      `'${option}' names '${name}', but '${advice}' has no such parameter.${didYouMean(suggestion)}`,
  ),
  notAnAnnotation: error(
    71111,
    (name: string, user: string) =>
      `'${user}' binds an annotation to '${name}', so its type must be 'Annotation<typeof TheDecorator>'.`,
  ),
  badCondition: error(
    71112,
    (name: string, aspect: string, suggestion?: string) =>
      `'if(${name})' needs a boolean field, or a boolean method without parameters, on the instances of ` +
      `'${aspect}'.${didYouMean(suggestion)}`,
  ),

  notAConstantValue: error(
    71113,
    (name: string) =>
      `'${name}' is not a constant. Write a string in quotes, a number, or the name of a const or an enum member.`,
  ),

  // 712xx: how aspects are declared
  notConstant: error(
    71201,
    (what: string, type: string) =>
      `${what} must be a constant ${type}, known at build time: a literal, a const, or those joined together.`,
  ),
  misplacedMarker: error(71202, (marker: string, place: string) => `@${marker} belongs on ${place}.`),
  markerNotCalled: error(71203, (marker: string) => `@${marker} must be called: write '@${marker}(...)'.`),
  adviceOutsideAspect: error(
    71204,
    (name: string, owner: string) => `'${owner}.${name}' would never apply: add @Aspect() to '${owner}'.`,
  ),
  extendsConcreteAspect: error(
    71205,
    (aspect: string, base: string) =>
      `'${aspect}' extends the aspect '${base}', whose advice would run twice. Make '${base}' abstract.`,
  ),
  badParameter: error(71206, (user: string, problem: string) => `A parameter of '${user}' ${problem}.`),
  badIntroduction: error(71207, (field: string, problem: string) => `@DeclareParents field '${field}' ${problem}.`),
  badAdvisor: error(
    71208,
    (field: string) =>
      `@Advisor field '${field}' must hold a MethodInterceptor, MethodBeforeAdvice, AfterReturningAdvice or ` +
      "ThrowsAdvice, or an array of them.",
  ),
  bothPerClauses: error(
    71209,
    () => "An aspect has only one of 'perthis', 'pertarget', 'percflow' and 'percflowbelow'. Keep one.",
  ),
  perObjectArguments: error(
    71210,
    (aspect: string) =>
      `'${aspect}' is made once for each object or flow, so its constructor cannot require arguments. Give them defaults.`,
  ),
  dynamicRule: error(
    71211,
    (rule: string, joinPoint: string) =>
      `Whether '${rule}' applies to ${joinPoint} is known only at run time. ` +
      "Use within(), call() or execution() in place of this(), target(), args(), if() and cflow().",
  ),
  annotationNeedsScope: error(
    71213,
    (word: string) => `An annotation's arguments cannot use '${word}'. Put the value in a const first.`,
  ),
  untracedAnnotation: error(
    71214,
    () => "Cannot tell at build time which annotation this is. Use the const that 'annotation()' was assigned to.",
  ),
  // 71215 is retired.
  lostAnnotation: error(
    71216,
    (name: string) =>
      `Cannot tell at build time whether this decorator applies @${name}, which would then throw. ` +
      `Write '@${name}(...)' here, or have the decorator call it by name and apply it with no condition.`,
  ),
  markerInPreset: error(
    71217,
    (marker: string) =>
      `@${marker} is read at build time, so it cannot be called or be part of another decorator. ` +
      `Write '@${marker}(...)' on the declaration itself.`,
  ),
  appliedByHand: absence(
    71218,
    (name: string) => `No advice sees a @${name} that is applied by a call. Write '@${name}(...)' on the declaration.`,
  ),
  unlistedPreset: error(
    71219,
    (name: string, entry: string) =>
      `@${name} is made of annotations that only the manifest of '${entry}' shows. Add it to Heddle's 'aspectPath'.`,
  ),

  annotatesNothing: error(
    71220,
    () =>
      "annotate() cannot tell which function of this program it is given. Write the function in the call: '(...args) => f(...args)'.",
  ),
  notForFunctions: error(
    71221,
    () =>
      "annotate() takes annotations made by 'annotation()', and presets of those alone. Any other decorator needs a class.",
  ),
  annotationVaries: error(
    71222,
    (problem: string) => `The arguments of this annotation can differ each time that annotate() runs, ${problem}.`,
  ),

  inheritedValueVaries: error(
    71223,
    (name: string) =>
      `The arguments of this @${name} can differ each time that its class is made, so other classes cannot inherit ` +
      `them. Write '@${name}(...)' on each subclass or override too.`,
  ),

  // 713xx: advice against its join points
  aroundReturnType: error(
    71302,
    (advice: string, returned: string, joinPoint: string, wanted: string, others: number) =>
      `Around advice '${advice}' returns '${returned}', but ${joinPoint}${andMore(others)} returns '${wanted}'. ` +
      "Return what proceed() does, or narrow the pointcut.",
  ),
  asyncOnSync: error(
    71303,
    (advice: string, joinPoint: string, others: number) =>
      `'${advice}' returns a promise, which ${joinPoint}${andMore(others)} cannot wait for: it is synchronous. ` +
      "Make the advice synchronous, or add '&& execution(Promise *(..))' to the pointcut.",
  ),
  noTargetYet: error(
    71304,
    (advice: string, joinPoint: string, others: number) =>
      `'${advice}' binds the object that ${joinPoint}${andMore(others)} has not made yet. Use @AfterReturning.`,
  ),
  cannotImport: error(
    71305,
    (aspect: string, joinPoint: string, others: number, reason: string) =>
      `${joinPoint}${andMore(others)} is advised by '${aspect}' but cannot import it: ${reason}.`,
  ),
  cannotWrap: error(
    71306,
    (advice: string, joinPoint: string, others: number, reason: string) =>
      `'${advice}' cannot wrap ${joinPoint}${andMore(others)}: ${reason}.`,
  ),
  nestedTooDeeply: error(
    71340,
    (advice: string, limit: number) =>
      `'${advice}' applies inside this code, which is nested past the limit of ${limit} levels. Move part of it ` +
      "into a variable or a function, or leave the file out with the 'exclude' option.",
  ),
  advisesItself: warning(
    71308,
    (advice: string, joinPoint: string) =>
      `'${advice}' calls ${joinPoint}, which it advises, so it may call itself without end. ` +
      `Exclude it with '&& !execution(* ${joinPoint}(..))'.`,
  ),
  declaredError: error(71309, (text: string, rule: string, joinPoint: string) => `${text} ('${rule}' at ${joinPoint})`),
  declaredWarning: warning(
    71310,
    (text: string, rule: string, joinPoint: string) => `${text} ('${rule}' at ${joinPoint})`,
  ),
  weaveInfo: info(
    71311,
    (joinPoint: string, kind: string, advice: string, tested: boolean) =>
      `${joinPoint} is advised by ${kind} '${advice}'${tested ? ", with a run-time test" : ""}.`,
  ),
  scriptTarget: error(
    71312,
    (file: string) => `'${file}' is a script, so it cannot import what weaving needs. Add 'export {}' to it.`,
  ),
  onlyBefore: error(
    71318,
    (advice: string, joinPoint: string, others: number) =>
      `'${advice}' matches ${joinPoint}${andMore(others)}, where only before advice can run. Use @Before.`,
  ),

  ...ABSENCE_MESSAGES,
  ...INTERCEPTOR_MESSAGES,
  ...LOAD_MESSAGES,
  ...OPTION_MESSAGES,
  ...WEB_MESSAGES,
  ...LIBRARY_MESSAGES,
  ...COMMAND_MESSAGES,
  ...HOST_MESSAGES,
} as const;

/** What follows `unknownName` for the name of a variable or a function. */
export const ONLY_A_VALUE = ` That is a value. An object or a factory can be named if it holds functions, unless Heddle's options have "functions": "declared".`;

/** The endings of `annotationVaries`. */
export const ANNOTATION_VARIES = {
  byName: "but the function is made only once. Write the function in the call: '(...args) => f(...args)'",
  readElsewhere: "so only advice on the function's own execution can bind it. Use execution() in place of call()",
} as const;

/** The reasons given by `cannotWeave`, `cannotWrap` and `cannotImport`. */
export const OBSTACLES = {
  loweredFields:
    "the compiler sets up its fields after super(). Use before and after advice, call(Type.new(..)), or target " +
    "ES2022 with useDefineForClassFields",
  decoratedMembers:
    "the compiler runs its decorators after super(). Use before and after advice, or call(Type.new(..))",
  indirectCall: "the function is passed on, not called. Call it directly, or advise its execution()",
  untyped: "the object is typed 'any' here. Give it its type",
  specialCall: "this call must stay as it is written",
  computedKey: "the key is known only at run time. Write the member's name",
  copied: "the field is copied along with the others. Read it by name",
  pattern: "only a plain 'const { field } = object' can be woven. Read the field by name",
  noOwnerYet: "until super() returns there is no object to own the aspect. Use @AfterReturning or @After",
  unknownFunction: "the build cannot tell which function the field is given. Write '(...args) => f(...args)'",
  cannotForward:
    "the function has other callers, and here it is compared or named as it is. Write 'name: (...args) => f(...args)'",
  detached: "it is passed on without its object, which alone shows that a subclass guards it. Add '.bind(object)'",
  heldByBase: "nothing there shows which subclass holds the function. Make it a method, or annotate its own class",
  repeatedOnHeir: "a subclass has the annotation twice, and inherited methods get only one. Override the method there",
  handler: "only before advice can run at a catch clause",
  notExported: "export the class from its module",
  notTopLevel: "declare the class, with a name, at the top of its file or of an exported namespace",
  esmFromCommonJs: "CommonJS cannot require an ES module with this 'module' setting. Put the aspect in a .cts file",
  neverImported: "no file of the program imports it. Add an 'import type' of it to the aspect's file",
} as const;

/** The endings of `badParameter`. */
export const PARAMETER_PROBLEMS = {
  notPlain: "is destructured or a rest parameter, so no pointcut can name it. Give it a plain name",
  joinPointLate: "is a join point, which must come first",
  cannotProceed: "is a ProceedingJoinPoint, which only @Around advice gets. Use JoinPoint",
  joinPointInPointcut: "is a join point, which only advice gets. Remove it",
} as const;

/** The endings of `badIntroduction`. */
export const INTRODUCTION_PROBLEMS = {
  notAClass: "must hold a class that can be made with no arguments",
  symbolKey: "holds a class with a member whose key is not a name or a well-known symbol",
} as const;

/** The endings of `misplacedMarker`. */
export const MARKER_PLACES = {
  class: "a class declaration",
  ordered: "an @Aspect class, or on advice",
  method: "a method that is neither static nor #private, and has no other advice or @Pointcut marker",
  pointcut: "a method that has no other advice or @Pointcut marker",
  field: "a field that is neither static nor #private",
  staticField: "a static field with a value, and not a #private one",
} as const;
