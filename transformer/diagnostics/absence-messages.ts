// Part of the catalogue: advice that was asked for and would not run. Each says how to write that this is meant.
import { absence, didYouMean, error, orAllow } from "./define-message.js";

const OPTIONAL = "'{ pointcut: \"...\", optional: true }'";

export const ABSENCE_MESSAGES = {
  unusedAbstractAspect: absence(
    71212,
    (aspect: string, hint: string) =>
      `No @Aspect class extends the abstract '${aspect}', so its advice never runs. Extend it or, if that is meant, ` +
      `write '@Aspect({ optional: true })' on it.${hint}`,
  ),
  noMatch: absence(
    71301,
    (advice: string, hint: string, line: string) =>
      `The pointcut of '${advice}' matches nothing.${hint} If it may be absent, write '${line}'.`,
  ),
  cannotWeave: absence(
    71307,
    (advice: string, joinPoint: string, reason: string) =>
      `'${advice}' does not run at ${joinPoint} here: ${reason}.${orAllow(71307)}`,
  ),
  noTransactionAdvisor: absence(
    71313,
    (joinPoint: string) =>
      `${joinPoint} is @Transactional, but no advisor opens a transaction for it. Give an aspect the field ` +
      `'@Advisor("@annotation(Transactional) || @within(Transactional)") tx = new TransactionInterceptor(manager)'.`,
  ),
  unreachedAnnotation: absence(
    71314,
    (name: string, member: string, remedy: string) =>
      `No advice for @${name} runs at '${member}': ${remedy}.${orAllow(71314)}`,
  ),
  doubtfulAnnotation: absence(
    71315,
    (name: string) =>
      `Cannot tell at build time whether this decorator applies @${name}, so pointcuts do not count it. ` +
      `Write '@${name}' here, or have the decorator apply it with no condition.${orAllow(71315)}`,
  ),
  // 71316, 71317 and 71321 are retired.
  valueNotConstant: absence(
    71319,
    (name: string, test: string) =>
      `A pointcut asks whether @${name} has '${test}', but here that value is not known at build time. Write a ` +
      `constant, or bind the annotation and test its value in the advice.${orAllow(71319)}`,
  ),
  untracedCallback: absence(
    71320,
    (name: string, designator: string) =>
      `The build cannot tell which function '${name}' is, so ${designator} does not select it here. ` +
      `Pass the function itself, or wrap it: '(...args) => f(...args)'.${orAllow(71320)}`,
  ),
  unprovenArgument: absence(
    71322,
    (joinPoint: string, type: string) =>
      `Nothing shows that ${joinPoint} is given a ${type}, so advice that asks for one does not run there. ` +
      `Declare the parameter as a ${type}, or take 'args' out of the pointcut.${orAllow(71322)}`,
  ),
  deadName: absence(
    71323,
    (what: string, name: string, suggestion?: string) =>
      `This part of the pointcut selects nothing, because there is no ${what} '${name}'.${didYouMean(suggestion)} ` +
      `Correct it or remove it. If it may be absent, write ${OPTIONAL}.`,
  ),
  unreadAnnotation: absence(
    71324,
    (name: string, place: string, designator: string) =>
      `No pointcut reads @${name} on ${place}, so it does nothing here. Add '${designator}(${name})' to the pointcut ` +
      `of the advice that should run. If it may go unread, make it with 'annotation({ optional: true })'.`,
  ),
  unstatedInheritance: absence(
    71325,
    (name: string, advice: string, joinPoint: string) =>
      `Whether @${name} is inherited decides how '${advice}' applies to ${joinPoint}. Make it with ` +
      "'annotation({ inherited: true })', as a guard needs, or with 'annotation({ inherited: false })', as an " +
      "exemption such as @Public does.",
  ),
  unseenCall: absence(
    71326,
    (designator: string, reason: string) =>
      `${designator} cannot select the functions that are handed to this: ${reason}.${orAllow(71326)}`,
  ),
  malformedAllowance: error(71327, () => "Write this comment as '// heddle-allow TS71307: the reason', with one code."),
  inexcusable: error(
    71328,
    (code: number) =>
      `TS${code} cannot be excused. 'heddle-allow' is for the errors which say that advice will not run.`,
  ),
  idleAllowance: error(
    71329,
    (code: number) => `There is no TS${code} below this comment for it to excuse. Remove it, or move it to the error.`,
  ),
} as const;

/** What may follow the first sentence of `noMatch`. */
export const NO_MATCH_HINTS = {
  untestable: (type: string) =>
    ` Nothing at run time can show that a value is a '${type}', so it matches only where the declared type says so.`,
  packages: (example: string) => ` Packages are folders, counted from rootDir, as in '${example}'.`,
  accessor: (name: string) => ` An accessor must be asked for, as in 'execution(get * ${name}())'.`,
  signature: (actual: string) => ` There is '${actual}'; '*' stands for any type, and '(..)' for any parameters.`,
  unnamed: (example: string) => ` It would match ${example} without "functions": "declared" in Heddle's options.`,
  noFunctions: " It matches calls, but none of them is handed a function of this program.",
  misspelt: didYouMean,
} as const;

/** The reasons given by `unseenCall`. */
export const UNSEEN = {
  untyped: "its type is 'any', so no signature matches it. Give it a type",
  lost: "it is passed on to where the build cannot see its calls. Call it here, as in '(path, f) => router.get(path, f)'",
} as const;

/** The endings of `unreachedAnnotation`. */
export const UNREACHED = {
  accessor: (word: string, name: string) =>
    `an accessor must be asked for. Add '|| execution(@${name} ${word} * *(..))' to the pointcut, or make it a method`,
  data: (name: string) =>
    `a field that holds no function has no execution. Select its uses with 'get(@${name} * *)' or 'set(@${name} * *)'`,
  notLiteral: (name: string) =>
    "it holds neither a function literal nor a callable wrapper around exactly one. " +
    `Write it as '(...args) => f(...args)', or move @${name} to the method that it calls`,
  unclearWrapper:
    "the build cannot tell which function this call wraps. Give it one function literal and name the others, " +
    "or make the field a method",
  abstract: (name: string) =>
    `it has no body. Put @${name} on each implementation, or make it with 'annotation({ inherited: true })'`,
  possibleBase: (type: string, base: string, name: string) =>
    `the build cannot tell whether '${type}' extends '${base}'. Put @${name} on both`,
  inAspect: "code inside an aspect is never advised. Move it to another class",
} as const;
