// The plan's tests and values as expressions.
import type ts from "typescript";
import type {
  PlannedAnnotation,
  PlannedAspect,
  PlannedBrand,
  PlannedTest,
  PlannedValue,
  SitePlan,
} from "../../plan/file-plan.js";
import type { FileContext } from "../file/file-context.js";
import type { LocalNames } from "../file/names.js";

export interface FrameArgument {
  readonly name: string;
  readonly rest: boolean;
}

/** How the code at some point refers to the join point's objects. */
export interface Frame {
  readonly self: ts.Expression;
  readonly target: ts.Expression;
  /** What type tests look at in a constructor, whose object may not exist yet. */
  readonly likeness?: ts.Expression;
  /** In a constructor, the new object wherever it exists already. It owns per-object aspects. */
  readonly made?: ts.Expression | undefined;
  readonly args: readonly FrameArgument[];
  /** An implicit constructor takes its parent's parameters, all through one rest parameter. This many are not rest. */
  readonly fixedInRest?: number;
  readonly outcome?: string;
  readonly element?: string;
}

export function brandKey(file: FileContext, { id, label }: PlannedBrand): ts.Expression {
  return file.symbol(`heddle: ${id}`, `${label}$`);
}

export function capturedName(file: FileContext, { id, name }: PlannedAnnotation): string {
  return file.name(`captured ${id}`, `${name}$annotation`);
}

export function newAnnotation(
  file: FileContext,
  { packageName, name }: PlannedAnnotation,
  args: ts.Expression,
): ts.Expression {
  return file.runtime("core", "annotation", file.b.literal(packageName), file.b.literal(name), args);
}

export function annotationValue(file: FileContext, annotation: PlannedAnnotation): ts.Expression {
  const { b } = file;
  const { id, name, source } = annotation;
  if (source === "captured" || source === "given") return b.id(capturedName(file, annotation));
  const [key, wanted] = [`annotation ${id}`, `${name}$annotation`];
  if (source === "published")
    return file.constant(key, wanted, () => file.runtime("classes", "recall", b.literal(id)), true);
  return file.constant(key, wanted, () => newAnnotation(file, annotation, b.literals(source)));
}

/** The runtime does not tell an async function from one that returns a promise. */
export function runtimeCompletion({ completion, promised }: SitePlan): string {
  if (completion === "unknown" && promised) return "optionalPromise";
  return completion === "async" ? "promise" : completion;
}

export class Values {
  constructor(
    private readonly file: FileContext,
    private readonly names: LocalNames,
    readonly frame: Frame,
  ) {}

  with(changes: Partial<Frame>): Values {
    return new Values(this.file, this.names, { ...this.frame, ...changes });
  }

  /** `a, b, ...rest` */
  get args(): ts.Expression[] {
    const { b } = this.file;
    return this.frame.args.map(({ name, rest }) => (rest ? b.spread(name) : b.id(name)));
  }

  owner({ owner }: PlannedAspect): ts.Expression {
    if (typeof owner === "object") return this.file.runtime("flow", "inside", this.file.b.literal(owner.flow));
    return this.frame.made ?? (owner === "this" ? this.frame.self : this.frame.target);
  }

  aspect(aspect: PlannedAspect): ts.Expression {
    const { file } = this;
    if (!aspect.owner) return file.instanceOf(aspect.name, aspect.class);
    return file.runtime("core", "instance", file.classOf(aspect.class), this.owner(aspect));
  }

  value(value: PlannedValue): ts.Expression {
    const { file, frame } = this;
    const { b } = file;
    switch (value.kind) {
      case "this":
        return frame.self;
      case "target":
        return frame.target;
      case "outcome":
      case "element":
        return b.id(frame[value.kind] as string);
      case "argument":
        return this.#argument(value.index);
      case "annotation":
        return annotationValue(file, value.annotation);
      case "classAnnotation":
        return b.call(this.#brandOf(value.of, value.brand));
      case "fromFlow":
        return b.member(file.runtime("flow", "inside", b.literal(value.flow)), value.name);
      case "choice":
        return b.choose(this.#expression(value.test), this.value(value.then), this.value(value.otherwise));
    }
  }

  /** Undefined for a test that always holds. */
  test(test: PlannedTest): ts.Expression | undefined {
    return test === true ? undefined : this.#expression(test);
  }

  #argument(index: number): ts.Expression {
    const { b } = this.file;
    const { args } = this.frame;
    const last = args.length - 1;
    if (index < 0) return b.index(b.method(b.array(this.args), "slice", b.literal(index)), 0);
    const { name, rest } = args[Math.min(index, last)] as FrameArgument;
    return rest ? b.index(name, index - last) : b.id(name);
  }

  #subject(value: PlannedValue): ts.Expression {
    return ((value.kind === "this" || value.kind === "target") && this.frame.likeness) || this.value(value);
  }

  #brandOf(value: PlannedValue, brand: PlannedBrand): ts.Expression {
    const { file } = this;
    const [subject, key] = [this.#subject(value), brandKey(file, brand)];
    if (brand.exact) return file.runtime("classes", "ownBrand", subject, key);
    return file.b.f.createElementAccessChain(subject, file.b.f.createToken(file.ts.SyntaxKind.QuestionDotToken), key);
  }

  #expression(test: PlannedTest): ts.Expression {
    const { file, frame } = this;
    const { b, ts } = file;
    if (typeof test === "boolean") return b.literal(test);
    switch (test.kind) {
      case "not":
        return b.not(this.#expression(test.operand));
      case "and":
      case "or": {
        const operator = test.kind === "and" ? ts.SyntaxKind.AmpersandAmpersandToken : ts.SyntaxKind.BarBarToken;
        return test.operands
          .map((operand) => this.#expression(operand))
          .reduce((left, right) => b.binary(left, operator, right));
      }
      case "typeof":
        return b.is(b.f.createTypeOfExpression(this.#subject(test.value)), b.literal(test.type));
      case "equals":
        return b.is(this.#subject(test.value), b.literal(test.constant));
      case "present":
        return b.present(this.#subject(test.value));
      case "array": {
        const subject = this.#subject(test.value);
        const element = this.names.get("item");
        const each = this.with({ element }).test(test.each);
        return b.and(
          b.call(file.global("Array", "isArray"), subject),
          each && b.method(subject, "every", b.arrow([element], each)),
        ) as ts.Expression;
      }
      case "instanceof":
        return b.binary(this.#subject(test.value), ts.SyntaxKind.InstanceOfKeyword, file.classOf(test.class));
      case "branded":
        return this.#brandOf(test.value, test.brand);
      case "restLength": {
        const operator = test.orMore ? ts.SyntaxKind.GreaterThanEqualsToken : ts.SyntaxKind.EqualsEqualsEqualsToken;
        return b.binary(
          b.member((frame.args.at(-1) as FrameArgument).name, "length"),
          operator,
          b.literal(test.length + (frame.fixedInRest ?? 0)),
        );
      }
      case "condition":
        return test.isMethod
          ? b.method(this.aspect(test.aspect), test.member)
          : b.member(this.aspect(test.aspect), test.member);
      case "inFlow":
        return file.runtime("flow", "inside", b.literal(test.flow));
      case "hasInstance":
        return file.runtime("classes", "hasAspect", file.classOf(test.aspect.class), this.owner(test.aspect));
    }
  }
}
