// Moves a class's field initializers into its constructor, where advice can surround them. A declaration stays behind,
// unless an initializer could see a field that the plain build has yet to make:
//
//   id = next();           ->   id;        constructor() { this.id = next(); }
//   keys = keysOf(this);   ->              constructor() { Object.defineProperty(this, "keys", { value: keysOf(this), … }); }
import type ts from "typescript";
import { asAmbient } from "../../compiler/internals.js";
import { definesFields, hasNativeFields } from "../../compiler/options.js";
import {
  boundNames,
  contains,
  decoratorsOf,
  hasEffects,
  hasModifier,
  isAccess,
  isDerived,
  isFunctionValue,
  isStatic,
  unwrap,
} from "../../compiler/syntax.js";
import type { FileContext } from "../file/file-context.js";
import { Facts } from "../functions/code-facts.js";
import { seesLaterPrivate } from "./later-privates.js";

export type Constructor = ts.ConstructorDeclaration & { readonly body: ts.Block };

export interface MovedFields {
  /** For the constructor, in order. */
  readonly statements: readonly ts.Statement[];
  /** What is left in the class of each field that has moved. */
  readonly remains: ReadonlyMap<ts.ClassElement, readonly ts.ClassElement[]>;
  /** An initializer can see the object as it is being made. */
  readonly areWatched: boolean;
}

export const NO_FIELDS: MovedFields = { statements: [], remains: new Map(), areWatched: false };

/** Whether advice could tell that the initializers run ahead of it, and the program could not tell if they moved. */
export function areWorthMoving(file: FileContext, owner: ts.ClassLikeDeclaration, constructor: Constructor): boolean {
  const { ts, options } = file;
  const acts = ({ initializer }: ts.PropertyDeclaration): boolean =>
    !!initializer && !onlyMakesFunction(file, initializer) && hasEffects(ts, initializer);
  // Native fields are made before the parameters are bound.
  return fieldsOf(file, owner).some(acts) && !(hasNativeFields(ts, options) && defaultsCouldTell(file, constructor));
}

/** All move or none, since their order must hold. Undefined if some cannot. */
export function moveFields(
  file: FileContext,
  owner: ts.ClassLikeDeclaration,
  constructor: Constructor,
): MovedFields | undefined {
  const { ts, b, options } = file;
  const all = fieldsOf(file, owner);
  const eager = all.filter(({ initializer }) => initializer && !onlyMakesFunction(file, initializer));
  if (!eager.length) return NO_FIELDS;
  const isObject = ({ kind }: ts.Node): boolean =>
    kind === ts.SyntaxKind.ThisKeyword || kind === ts.SyntaxKind.SuperKeyword;
  const areWatched =
    definesFields(ts, options) &&
    (isDerived(ts, owner) || eager.some(({ initializer }) => contains(ts, initializer as ts.Node, isObject)));
  // A #private field can be made only by its declaration.
  const isDefined = (field: ts.PropertyDeclaration): boolean => areWatched && !ts.isPrivateIdentifier(field.name);
  const moved = all.filter((field) => isDefined(field) || eager.includes(field));
  const isFixed = (field: ts.PropertyDeclaration): boolean =>
    ts.isComputedPropertyName(field.name) || hasModifier(ts, field, ts.SyntaxKind.AccessorKeyword);
  // A standard decorator may initialize a field that has no value of its own.
  const isDecorated = !options.experimentalDecorators && all.some((field) => decoratorsOf(ts, field).length);
  if (isDecorated || moved.some(isFixed) || seesLaterPrivate(file, owner, all)) return undefined;

  const remains = new Map<ts.ClassElement, ts.ClassElement[]>();
  const isCaught = caughtBy(file, constructor);
  const statements = moved.map((field) => {
    const { text } = field.name as ts.Identifier;
    const left = isDefined(field) ? decoratorsAlone(file, field) : [withoutInitializer(file, field)];
    let value = field.initializer ?? file.undefined;
    // Lowered by the compiler, a field is the `value` of a descriptor, and names its function so.
    const isLowered = !hasNativeFields(ts, options) && isDefined(field) && !eager.includes(field);
    if (definesFields(ts, options)) value = b.named(isLowered ? "value" : text, value);
    // It keeps the class's scope as a closure: `#id$ = () => id;`
    if (definesFields(ts, options) && contains(ts, value, isCaught)) {
      const closure = `#${file.names.topLevel(`${text}$initial`)}`;
      const name = b.f.createPrivateIdentifier(closure);
      left.push(b.f.createPropertyDeclaration(undefined, name, undefined, undefined, b.arrow([], value)));
      value = b.call(privateField(file, closure));
    }
    remains.set(field, left);
    const self = b.f.createThis();
    const place = ts.isPrivateIdentifier(field.name) ? privateField(file, text) : b.member(self, text);
    const made = isDefined(field) ? file.defining(self, text, value) : b.assign(place, value);
    // To a coverage tool, a field with no initializer is no statement.
    return field.initializer ? b.mappedTo(field, b.statement(made)) : b.statement(made);
  });
  return { statements, remains, areWatched };
}

/** Those that each object has. */
function fieldsOf({ ts }: FileContext, owner: ts.ClassLikeDeclaration): ts.PropertyDeclaration[] {
  const isOnlyType = (field: ts.Node): boolean =>
    hasModifier(ts, field, ts.SyntaxKind.DeclareKeyword) || hasModifier(ts, field, ts.SyntaxKind.AbstractKeyword);
  return owner.members.filter(ts.isPropertyDeclaration).filter((field) => !isStatic(ts, field) && !isOnlyType(field));
}

/** That has no effect, so a field that names the function can stay as it is. */
function onlyMakesFunction({ ts, options }: FileContext, value: ts.Expression): boolean {
  const held = ts.getOriginalNode(unwrap(ts, value));
  return (
    definesFields(ts, options) && (isFunctionValue(ts, held) || (ts.isClassExpression(held) && !hasEffects(ts, held)))
  );
}

/** Whether a default acts, or reads what an initializer may change. */
function defaultsCouldTell(file: FileContext, { parameters }: Constructor): boolean {
  const { ts } = file;
  const defaultIn = (node: ts.Node): ts.Expression | undefined =>
    ts.isParameter(node) || ts.isBindingElement(node) ? node.initializer : undefined;
  const couldTell = (value: ts.Expression | undefined): boolean => {
    if (!value) return false;
    const { assigned } = new Facts(file, [file.source]);
    const varies = (node: ts.Node): boolean =>
      node.kind === ts.SyntaxKind.ThisKeyword ||
      isAccess(ts, node) ||
      (ts.isIdentifier(node) && assigned.has(node.text));
    return hasEffects(ts, value) || contains(ts, value, varies, ts.isFunctionLike);
  };
  return parameters.some((each) => contains(ts, each, (node) => couldTell(defaultIn(node))));
}

/** Tells of a node that would mean something else inside the constructor. */
function caughtBy(file: FileContext, { parameters, body }: Constructor): (node: ts.Node) => boolean {
  const { ts } = file;
  const { declared } = new Facts(file, [body]);
  const bound = parameters.flatMap(({ name }) => boundNames(ts, name));
  const isLocal = ({ text }: ts.Identifier): boolean => bound.includes(text) || declared.has(text);
  return (node) =>
    ts.isIdentifier(node)
      ? isLocal(node) && (node.parent as ts.NamedDeclaration | undefined)?.name !== node
      : ts.isShorthandPropertyAssignment(node)
        ? isLocal(node.name)
        : ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.NewKeyword;
}

function privateField({ b }: FileContext, name: string): ts.Expression {
  return b.f.createPropertyAccessExpression(b.f.createThis(), b.f.createPrivateIdentifier(name));
}

function withoutInitializer({ b }: FileContext, field: ts.PropertyDeclaration): ts.ClassElement {
  return b.f.updatePropertyDeclaration(field, field.modifiers, field.name, field.questionToken, field.type, undefined);
}

/** `@Column() declare id: number;` keeps a legacy decorator and its metadata, and makes no field. */
function decoratorsAlone({ ts, b }: FileContext, field: ts.PropertyDeclaration): ts.ClassElement[] {
  const decorators = decoratorsOf(ts, field);
  if (!decorators.length) return [];
  const modifiers = [...decorators, b.f.createModifier(ts.SyntaxKind.DeclareKeyword)];
  const declared = b.f.createPropertyDeclaration(modifiers, field.name, undefined, field.type, undefined);
  return [asAmbient(ts, ts.setOriginalNode(b.replacing(field, declared), field))];
}
