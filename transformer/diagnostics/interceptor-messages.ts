// The messages about Heddle's ready-made annotations and interceptors.
import { absence, didYouMean, error, orAllow } from "./define-message.js";

export const INTERCEPTOR_MESSAGES = {
  cannotServe: error(
    71350,
    (name: string, member: string, reason: string) => `@${name} cannot serve ${member}: ${reason}.`,
  ),
  badAnnotationOption: error(
    71351,
    (subject: string, name: string, expected: string, found: string) =>
      `${subject} of @${name} must be ${expected}, not ${found}.`,
  ),
  unknownAnnotationOption: error(
    71352,
    (name: string, option: string, suggestion?: string) =>
      `@${name} has no option '${option}'.${didYouMean(suggestion)}`,
  ),
  namesDisagree: error(
    71353,
    (name: string, shared: string, option: string, here: string, elsewhere: string) =>
      `Every @${name} named '${shared}' shares one state, but '${option}' is ${here} here and ${elsewhere} elsewhere. ` +
      "Make them agree, or use two names.",
  ),
  fallbackResult: error(
    71354,
    (member: string, given: string, wanted: string) =>
      `The @Fallback of ${member} gives '${given}', but the method gives '${wanted}'. Make the two agree.`,
  ),
  fallbackParameter: error(
    71355,
    (member: string, taken: string, passed: string) =>
      `The @Fallback of ${member} takes '${taken}' where it is given ${passed}. It gets the error, and then the ` +
      "method's arguments.",
  ),
  defaultSeesRaw: error(
    71356,
    (member: string, parameter: string, validated: string) =>
      `In ${member}, the default of '${parameter}' would see '${validated}' before @Validate has checked or converted ` +
      "it. Make the parameter optional, and work the value out in the body.",
  ),
  cachesNothing: error(
    71357,
    (advisor: string) =>
      `${advisor} may cache none of the methods that it matches. Mark them @Cacheable, or select them by name, as ` +
      "'execution(* Shop.find*(..))' does. A void method is never cached.",
  ),
  skipsAdvice: error(
    71358,
    (joinPoint: string, outer: string, inner: string, others: number) =>
      `At ${joinPoint}${others ? ` (and ${others} more)` : ""}, ${outer} would answer without running ${inner}. Put it ` +
      "inside that advice. If it is meant to go outside, give both aspects an @Order, or name both in 'precedence'.",
  ),
  transactionOutsideBackground: error(
    71359,
    (joinPoint: string, outer: string, inner: string, others: number) =>
      `At ${joinPoint}${others ? ` (and ${others} more)` : ""}, the transaction of ${outer} would end before the ` +
      `background call of ${inner} starts. Put the background call first, by its place in the aspect or by @Order.`,
  ),
  evictsNothing: absence(
    71360,
    (name: string, suggestion: string) =>
      `No @Cacheable is named '${name}', so this evicts nothing.${didYouMean(suggestion)}${orAllow(71360)}`,
  ),
};

export const UNSERVED = {
  onlyMethods: "it goes on methods only. Put it on each method",
  notOnParameter: "it goes on the method, and not on a parameter",
  notMethod: "it goes on a method, or on a field or a function that is written as a function literal",
  inAspect: "code inside an aspect is never advised. Move the method to another class",
  generator: "a generator's work is done after the call has returned. Return an array from it",
  observable: "an Observable's work is done on subscription. Return a promise, as rxjs's lastValueFrom gives",
  synchronous: (what: string): string => `a synchronous method cannot wait for ${what}. Make it async`,
  hasResult: "its caller needs the result at once. Make it async, or have it return void",
  isVoid: "it gives no result to keep. Remove the annotation",
  twice: "it is there twice. Combine the two in one",
  keepsAndEvicts: "it also has @CacheEvict. Give each a method of its own",
  keyAndAll: "it has both 'key' and 'all'. Keep one",
  extraSchema: "it has more schemas than the method has parameters. Give one for each, in order",
};
