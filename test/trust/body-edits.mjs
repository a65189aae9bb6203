// Random edits to the bodies of a project's functions. They need not pass the type checker.
import fc from "fast-check";
import ts from "typescript";
import { CASES } from "../support/cases.mjs";
import { sample } from "../support/seeded.mjs";

/** Statements that a plan may depend on, or that change a function's type. */
const SPICE = [
  "class Local { run() {} }",
  "this;",
  "return { inner() {} };",
  "return Promise.resolve(1);",
  "return 1;",
  "try {} catch {}",
  "Math.random();",
  'void import("heddle/web/express");',
];

function nodesOf(file) {
  const nodes = [];
  const visit = (node) => void (nodes.push(node), ts.forEachChild(node, visit));
  visit(file);
  return nodes;
}

const isInBody = (node) =>
  !!ts.findAncestor(node, (each) => each.parent && ts.isFunctionLike(each.parent) && each.parent.body === each);
const isInList = (node) => !!node.parent?.statements?.includes(node) && !ts.isImportDeclaration(node);

/** `files` maps names to texts. `choices` are whole numbers, which decide the edit. Gives the edited file alone. */
export function editBody(files, choices) {
  let turn = 0;
  const pick = (list) => list[choices[turn++ % choices.length] % list.length];
  const all = Object.entries(files).flatMap(([name, text]) =>
    nodesOf(ts.createSourceFile(name, text, ts.ScriptTarget.Latest, true)),
  );
  const body = pick(all.filter((node) => ts.isFunctionLike(node.parent) && node.parent.body === node));
  if (!body) return {};
  const file = body.getSourceFile();
  const nearby = all.filter((node) => node.getSourceFile() === file);
  const inside = nodesOf(body);
  const replacing = (node, text) => node && [node.getStart(), node.end, text];
  const adding = (text) => {
    if (!ts.isBlock(body)) return replacing(body, `{ ${text} return ${body.getText()}; }`);
    const position = pick([body.statements.pos, ...body.statements.map(({ end }) => end)]);
    return [position, position, `\n${text}`];
  };
  const idle = () => adding("void 0; // Nothing.\n");
  const values = (nodes) => nodes.filter((node) => ts.isExpression(node) && node.parent.name !== node);
  const operation = pick([
    idle,
    () => adding(pick(SPICE)),
    () => adding(pick(nearby.filter(isInList).filter(isInBody))?.getText() ?? ""),
    () =>
      adding(
        pick(all.filter(isInList))
          ?.getText()
          .replace(/^export (default )?/, "") ?? "",
      ),
    () => adding(`return ${pick(values(nearby))?.getText()};`),
    () => replacing(pick(inside.filter(isInList)), ""),
    () => replacing(body, "{}"),
    () => replacing(pick(values(inside)), `(${pick(values(nearby))?.getText()})`),
  ]);
  const [start, end, text] = operation() ?? idle();
  return { [file.fileName]: file.text.slice(0, start) + text + file.text.slice(end) };
}

/** Random cases that build, each with the settings of its `Project` and the choices for `editCount` edits. */
export function casesToEdit(count, editCount) {
  const sound = CASES.filter(({ builds: [first] }) => first.fails === undefined);
  const choices = fc.array(fc.noBias(fc.nat(9999)), { minLength: 6, maxLength: 6 });
  const edits = fc.array(choices, { minLength: editCount, maxLength: editCount });
  return sample(fc.tuple(fc.noBias(fc.constantFrom(...sound)), edits), count).map(([{ builds, flavours }, edits]) => {
    const { options = "{}", plugin = "{}", ...sections } = builds[0];
    const files = Object.fromEntries(Object.entries(sections).filter(([name]) => name.includes(".")));
    const sources = Object.fromEntries(Object.entries(files).filter(([name]) => /^src\/.*\.[cm]?tsx?$/.test(name)));
    const settings = {
      flavour: flavours.at(-1),
      options: { types: [], ...JSON.parse(options) },
      plugin: JSON.parse(plugin),
    };
    return { files, sources, settings, edits };
  });
}
