// Reads @ControllerAdvice, @ExceptionHandler, @ModelAttribute and @ResponseStatus.
import type ts from "typescript";
import { idOf, isStatic, spanOf, unwrap } from "../../../compiler/syntax.js";
import { MARKER_PLACES } from "../../../diagnostics/catalogue.js";
import { SELECTOR_CONTENTS, WEB_MARKER_PLACES } from "../../../diagnostics/web-messages.js";
import { unique } from "../../../model/collections.js";
import { alternativesOf, type Member, memberLabel, type TypeDeclaration } from "../../../model/types.js";
import type { AdviceSelectors, ResponseStatus, WebMarks } from "../../../model/web.js";
import type { Constants } from "../../values/constants.js";
import type { AspectTables } from "../advice-method.js";
import type { MarkedClasses } from "../marked-classes.js";
import type { MarkerCall } from "../markers.js";

export const WEB_MARKERS: ReadonlySet<string> = new Set([
  "ControllerAdvice",
  "ExceptionHandler",
  "ModelAttribute",
  "ResponseStatus",
]);

export class WebMarkers {
  constructor(
    private readonly tables: AspectTables,
    private readonly constants: Constants,
    private readonly classes: MarkedClasses,
  ) {}

  /** `siblings` are all the markers on the same declaration, and `order` is from its @Order. */
  read(call: MarkerCall, siblings: readonly MarkerCall[], order: number | undefined): void {
    const { ts, members, problems } = this.tables;
    const { marker, decorator } = call;
    const node = decorator.parent;
    const misplaced = (place: string): void => problems.report(spanOf(decorator), "misplacedMarker", marker, place);
    const isFirst = siblings.find((each) => each.marker === marker) === call;
    const method = ts.isClassElement(node) && members.at(node).kind === "method" ? members.at(node) : undefined;

    if (marker === "ControllerAdvice") {
      if (!ts.isClassLike(node) || !isFirst) return misplaced(MARKER_PLACES.class);
      // As an aspect it gets its instance, its order and the `disable` option.
      const isOptional = !!this.constants.flag(call.args[0], "optional", "A marker's options");
      this.classes.draftOf(node).aspect ??= { ...this.classes.settingsOf(node, order), isOptional };
      this.#marks(node).advice = this.#selectors(call);
    } else if (marker === "ExceptionHandler" || marker === "ModelAttribute") {
      const { name } = node as ts.NamedDeclaration;
      const isReachable = !!name && (ts.isIdentifier(name) || ts.isStringLiteral(name)) && !isStatic(ts, node);
      if (!method || !isReachable || !isFirst) return misplaced(WEB_MARKER_PLACES.handler);
      if (marker === "ModelAttribute") this.#modelMethod(method, call);
      else this.#handler(method, call);
    } else {
      if (!isFirst || !(method ?? ts.isClassLike(node))) return misplaced(WEB_MARKER_PLACES.status);
      const status = this.#status(call);
      if (!method) this.#marks(node).status = status;
      else if (status) this.#marks(node.parent).methodStatuses.set(method, { status, span: spanOf(decorator) });
    }
  }

  #marks(owner: ts.Node): WebMarks {
    return (this.classes.draftOf(owner as ts.ClassLikeDeclaration).web ??= {
      handlers: [],
      modelMethods: [],
      methodStatuses: new Map(),
    });
  }

  #status({ args: [first, second] }: MarkerCall): ResponseStatus | undefined {
    const { constants } = this;
    const { problems } = this.tables;
    const code = first && constants.number(first, "A status");
    if (!first || code === undefined) return undefined;
    if (!Number.isInteger(code) || code < 200 || code > 599) problems.report(spanOf(first), "badStatus", code);
    return { code, reason: second && constants.text(second, "A reason")?.text };
  }

  #handler(member: Member, { decorator, args }: MarkerCall): void {
    const span = spanOf(decorator);
    const errors = args.length
      ? args.flatMap((each) => this.constants.items(each)).map((each) => this.#errorClass(each, member))
      : this.#parameterClasses(member);
    if (!errors.length || errors.includes(undefined))
      this.tables.problems.report(span, "noErrorClasses", memberLabel(member));
    this.#marks(decorator.parent.parent).handlers.push({
      member,
      span,
      listedAt: args.length ? idOf(decorator) : undefined,
      errors: unique(errors.filter((each) => each !== undefined)),
    });
  }

  #modelMethod(member: Member, { decorator, args: [given] }: MarkerCall): void {
    const name = (given && this.constants.text(given, "An attribute's name")?.text) ?? member.name;
    this.#marks(decorator.parent.parent).modelMethods.push({ member, name, span: spanOf(decorator) });
  }

  #parameterClasses({ signature }: Member): (TypeDeclaration | undefined)[] {
    const [parameter] = signature.parameters;
    return (parameter ? alternativesOf(parameter.type) : []).map((type) =>
      type.kind === "named" && type.declaration.isConstructible ? type.declaration : undefined,
    );
  }

  /** By name and not by type, since the classes that one function makes all have the same type. */
  #errorClass(expression: ts.Expression, handler: Member): TypeDeclaration | undefined {
    const { checker, types, problems } = this.tables;
    const [signature] = checker.getTypeAtLocation(expression).getConstructSignatures();
    const [parameter] = handler.signature.parameters;
    if (signature && !signature.typeParameters && parameter && !parameter.rest) {
      const error = types.of(signature.getReturnType());
      if (!alternativesOf(parameter.type).some((wanted) => types.isAssignable(error, wanted) !== false))
        problems.report(spanOf(expression), "handlerParameter", memberLabel(handler), error.text, parameter.typeText);
    }
    return this.#named(expression);
  }

  #selectors({ decorator, args: [options] }: MarkerCall): AdviceSelectors {
    const { constants } = this;
    const { checker, problems } = this.tables;
    const listed = (option: string): ts.Expression[] => {
      const value = options && constants.property(options, option, "A marker's options");
      return value ? this.constants.items(value) : [];
    };
    const declaration = (option: keyof typeof SELECTOR_CONTENTS, expression: ts.Expression): TypeDeclaration[] => {
      const named = checker.isArrayLikeType(checker.getTypeAtLocation(expression))
        ? undefined
        : this.#named(expression);
      if (!named) problems.report(spanOf(expression), "badSelector", option, SELECTOR_CONTENTS[option]);
      return named ? [named] : [];
    };
    const isText = (expression: ts.Expression): boolean =>
      checker.isTypeAssignableTo(checker.getTypeAtLocation(expression), checker.getStringType());
    return {
      span: spanOf(decorator),
      basePackages: listed("basePackages").flatMap((each) => constants.text(each, "A package") ?? []),
      assignableTypes: listed("assignableTypes").flatMap<AdviceSelectors["assignableTypes"][number]>((each) =>
        isText(each) ? (constants.text(each, "A type's name") ?? []) : declaration("assignableTypes", each),
      ),
      annotations: listed("annotations").flatMap((each) => declaration("annotations", each)),
    };
  }

  #named(expression: ts.Expression): TypeDeclaration | undefined {
    const symbol = this.tables.valueSymbolAt(unwrap(this.tables.ts, expression));
    return symbol && this.tables.declarations.of(symbol);
  }
}
