// Random programs that move strings or functions around, in the ways that real ones do and in some that they should not.
// Each variable holds a leaf, an object with the leaves `a` and `b`, or a list of leaves, so that every program runs.
import fc from "fast-check";

/** Each gives an expression of its kind. `$leaf`, `$box` and `$list` stand for further ones, and `$new` for a new leaf. */
const EXPRESSIONS = {
  leaf: [
    "$box.a",
    "$box.b",
    '$box["a"]',
    '$box[coin() ? "a" : "b"]',
    "$box?.b",
    "$list[0]",
    "$list.at(-1)",
    "$list.find(() => true)",
    "(coin() ? $leaf : $leaf)",
    "($leaf || $leaf)",
    "(coin() && $leaf || $new)",
    "(($: Leaf) => $)($leaf)",
    "first($leaf, $leaf)",
    "aOf($box)",
    "orDefault()",
    "orDefault($leaf)",
    "(({ b }: Box) => b)($box)",
    "(([x]: Leaf[]) => x)($list)",
    "new Cell($leaf).value",
    "new Cell($leaf).read()",
    "cell.value",
    "cell.shown",
    "Cell.shared",
    "closure($leaf).get()",
    "kept.get()",
    "other.current",
    "(other.table as Box).a",
    "first.call(undefined, $leaf, $leaf)",
    "byName.get('a')",
  ],
  box: [
    "({ a: $leaf, b: $leaf })",
    "({ ...$box, a: $leaf })",
    "({ b: $new, ...$box })",
    "Object.assign({}, $box, { b: $leaf })",
    "Object.assign($box, { a: $leaf })",
    "boxOf($leaf)",
    "same($box)",
    "(coin() ? $box : $box)",
    "({ inner: $box }).inner",
    "[$box, $box][1]",
    "other.table",
  ],
  list: [
    "[$leaf, $leaf]",
    "[...$list, $leaf]",
    "$list.slice()",
    "$list.concat($list)",
    "$list.filter(() => true)",
    "[$box].map((each) => each.a)",
    "[$list].flat()",
    "Object.values<Leaf>({ ...$box })",
    "all($leaf, ...$list)",
    "Array.from($list)",
  ],
};

const STATEMENTS = [
  "$leafName = $leaf;",
  "$boxName = $box;",
  "$listName = $list;",
  "$boxName.a = $leaf;",
  '$boxName[coin() ? "a" : "b"] = $leaf;',
  "if (coin()) $boxName.b = $leaf;",
  "$listName.push($leaf);",
  "$listName.unshift($leaf);",
  "$listName[0] = $leaf;",
  "$listName.reverse();",
  "setA($box, $leaf);",
  "[$box].forEach((each) => { each.b = $leaf; });",
  "for (const each of $list.slice()) $leafName = each;",
  "Object.assign($boxName, { b: $leaf });",
  "({ a: $leafName } = $box);",
  "cell.value = $leaf;",
  "cell.write($leaf);",
  "Cell.shared = $leaf;",
  "kept.set($leaf);",
  "other.replace($leaf);",
  "other.table.a = $leaf;",
  "byName.set('a', $leaf);",
  "Reflect.set($boxName, 'a', $leaf);",
];

const HELPERS = `
type Box = { a: Leaf; b: Leaf };
let turns = 0;
const coin = () => ++turns % 3 === 1;
function first(x: Leaf, _y: Leaf) { return x; }
const aOf = (box: Box) => box.a;
const same = <T>(value: T) => value;
const boxOf = (a: Leaf): Box => ({ a, b: $new });
const all = (...items: Leaf[]) => items;
function orDefault(given: Leaf = $new) { return given; }
function setA(box: Box, value: Leaf) { box.a = value; }
const closure = (held: Leaf) => ({ get: () => held, set(next: Leaf) { held = next; } });
class Cell {
  static shared: Leaf = $new;
  constructor(public value: Leaf) {}
  get shown() { return this.value; }
  read() { return this.value; }
  write(next: Leaf) { this.value = next; }
}
const cell = new Cell($new), kept = closure($new), byName = new Map<string, Leaf>([["a", $new]]);
// A function that the program never calls is taken to be called from outside, with anything.
cell.write($new), kept.set($new), other.replace($new);`;

const OTHER = `
export let current: Leaf = $new;
export const table = { a: $new as Leaf, b: $new as Leaf };
export function replace(next: Leaf) { current = next; }`;

/**
 * `leaf(n)` is the source of the nth leaf, and `type` is that of all. Gives two modules, and `asked`: the expressions
 * whose values a test is to find at the end of `main`.
 */
export const valueProgram = (type, leaf) =>
  fc.array(fc.nat(), { minLength: 300, maxLength: 300 }).map((choices) => {
    let [position, leaves] = [0, 0];
    const pick = (items) => items[choices[position++ % choices.length] % items.length];
    const names = { leaf: [], box: [], list: [] };
    const simplest = { leaf: "$new", box: "({ a: $new, b: $new })", list: "[$new]" };
    const expression = (kind, depth) => {
      const isLast = depth > 1 || !pick([0, 1, 1]);
      return fill(isLast ? pick([simplest[kind], ...names[kind], ...names[kind]]) : pick(EXPRESSIONS[kind]), depth + 1);
    };
    const fill = (text, depth = 0) =>
      text.replace(/\$(new|leaf|box|list)(Name)?/g, (_, kind, isName) =>
        kind === "new" ? leaf(leaves++) : isName ? pick(names[kind]) : expression(kind, depth),
      );

    const lines = [];
    const declare = (kind) => {
      const name = `${kind}${names[kind].length}`;
      lines.push(`let ${name}: ${{ leaf: "Leaf", box: "Box", list: "Leaf[]" }[kind]} = ${expression(kind, 0)};`);
      names[kind].push(name);
    };
    for (const kind of Object.keys(names)) declare(kind);
    for (let count = pick([2, 5, 9]); count > 0; count--)
      if (pick([0, 1])) declare(pick(Object.keys(names)));
      else lines.push(fill(pick(STATEMENTS)));
    const asked = [0, 1, 2, 3].map(() => expression("leaf", 0));
    const header = `type Leaf = ${type};`;
    return { main: [header, fill(HELPERS), ...lines].join("\n"), other: header + fill(OTHER), asked };
  });
