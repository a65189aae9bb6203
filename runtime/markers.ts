// The weaver erases every use of these, so at run time all they can do is say that it did not run.
import { notWoven } from "./not-woven.js";

const marker = (): never => notWoven("this");

/** A decorator that type-checks under standard decorators and under `experimentalDecorators`. */
export type Marker = (...args: unknown[]) => void;

export interface MayBeAbsent {
  /** The build is quiet where this matches nothing or cannot run. Without it, that is an error. */
  optional?: boolean;
}

/** `value` is another name for `pointcut`, as in Spring. */
export type Where<Options = unknown> = string | (({ pointcut: string } | { value: string }) & MayBeAbsent & Options);

// Each marker has a type of its own, which is how the weaver knows it under any name.
export interface HeddleMarker<Name extends string, Arguments extends unknown[], Result = Marker> {
  (...args: Arguments): Result;
  readonly heddleMarker?: Name;
}

/** Any one of the `per` options gives each matching object, or each entry to a flow, an instance of its own. */
export interface AspectOptions extends MayBeAbsent {
  perthis?: string;
  pertarget?: string;
  percflow?: string;
  percflowbelow?: string;
}

/** Marks a class that holds advice. */
export const Aspect: HeddleMarker<"Aspect", [options?: AspectOptions]> = marker;
/** On an aspect, or on advice of one kind within an aspect: lower comes first. */
export const Order: HeddleMarker<"Order", [order: number]> = marker;
/** Gives a pointcut the name and the parameters of the method it is on. */
export const Pointcut: HeddleMarker<"Pointcut", [expression: string]> = marker;
export const Before: HeddleMarker<"Before", [where: Where]> = marker;
/** Runs however the join point ends, like `finally`. */
export const After: HeddleMarker<"After", [where: Where]> = marker;
export const Around: HeddleMarker<"Around", [where: Where]> = marker;
export const AfterReturning: HeddleMarker<"AfterReturning", [where: Where<{ returning?: string }>]> = marker;
export const AfterThrowing: HeddleMarker<"AfterThrowing", [where: Where<{ throwing?: string }>]> = marker;
/** On an aspect's field that holds an advice object, or an array of them, outermost first. */
export const Advisor: HeddleMarker<"Advisor", [where: Where]> = marker;
/** On an aspect's static field that holds the class whose public members are introduced. */
export const DeclareParents: HeddleMarker<"DeclareParents", [types: string | ({ value: string } & MayBeAbsent)]> =
  marker;
/** On an aspect's static field that holds the message. Fails the build wherever the pointcut matches. */
export const DeclareError: HeddleMarker<"DeclareError", [where: Where]> = marker;
/** On an aspect's static field that holds the message. Warns wherever the pointcut matches. */
export const DeclareWarning: HeddleMarker<"DeclareWarning", [where: Where]> = marker;
/** Names a class for `bean()`. */
export const Component: HeddleMarker<"Component", [name?: string]> = marker;
/** Erased by the weaver; throws in a build that did not run it. */
export const assertWoven: HeddleMarker<"assertWoven", [], void> = marker;

export type AnnotationFactory<T> = HeddleMarker<"annotation", [value: T]>;
export type InheritedAnnotationFactory<T> = HeddleMarker<"inheritedAnnotation", [value: T]>;

/** Its type tells other projects that it is optional. */
export interface OptionalAnnotationFactory<T, Name extends string> extends HeddleMarker<Name, [value: T]> {
  readonly heddleOptional?: true;
}

export interface AnnotationOptions {
  /**
   * Whether it also covers subclasses, overrides and implementations and, on a class, all that its objects can do.
   * It must be given once the answer changes which advice runs.
   */
  inherited?: boolean;
  /** It may be written where no pointcut reads it. Without this, that is an error. */
  optional?: boolean;
}

interface AnnotationMaker {
  <T = void>(options: { inherited: true; optional: true }): OptionalAnnotationFactory<T, "inheritedAnnotation">;
  <T = void>(options: AnnotationOptions & { optional: true }): OptionalAnnotationFactory<T, "annotation">;
  <T = void>(options: AnnotationOptions & { inherited: true }): InheritedAnnotationFactory<T>;
  <T = void>(options?: AnnotationOptions): AnnotationFactory<T>;
  readonly heddleMarker?: "annotationMaker";
}

/** Makes a decorator that only carries a value for pointcuts to match and bind. */
export const annotation: AnnotationMaker = () => () => marker;

interface Annotate {
  <F>(annotations: Marker | readonly Marker[], fn: F): F;
  readonly heddleMarker?: "annotate";
}

/** Puts annotations on a function, which cannot have decorators, and makes it a join point. The call is erased. */
export const annotate: Annotate = marker;
