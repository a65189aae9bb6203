// Checks that a pointcut gives each parameter exactly one value, whichever way it matches.
import { type Message, message } from "../diagnostics/problems.js";
import { bareName, type Pointcut, type Range } from "./syntax.js";

export type BoundNames = ReadonlyMap<string, Range>;

/** The parameters that `pointcut` binds, and where. `user` is the advice or named pointcut that declares them. */
export function checkBindings(
  pointcut: Pointcut,
  parameters: ReadonlySet<string>,
  user: string,
  fail: (range: Range, problem: Message) => void,
): BoundNames {
  function together(groups: Iterable<[string, Range]>[]): BoundNames {
    const bound = new Map<string, Range>();
    for (const [name, range] of groups.flatMap((group) => [...group])) {
      if (bound.has(name)) fail(range, message("boundTwice", name, user));
      else bound.set(name, range);
    }
    return bound;
  }

  function either(sides: BoundNames[]): BoundNames {
    const bound = new Map(sides.flatMap((side) => [...side]));
    for (const [name, range] of bound) {
      if (!sides.every((side) => side.has(name))) fail(range, message("boundOnOneSide", name, user));
    }
    return bound;
  }

  function bind(node: Pointcut): BoundNames {
    switch (node.kind) {
      case "and":
        return together(node.operands.map(bind));
      case "or":
        return either(node.operands.map(bind));
      case "not": {
        const bound = bind(node.operand);
        for (const [name, range] of bound) fail(range, message("boundUnderNot", name, user));
        return bound;
      }
      case "cflow":
      case "cflowbelow":
        return bind(node.entry);
      default: {
        const operands = "operands" in node ? node.operands : "operand" in node ? [node.operand] : [];
        const words = operands.flatMap((operand) => bareName(operand) ?? []);
        return together(words.filter(({ name }) => parameters.has(name)).map((word) => [[word.name, word]]));
      }
    }
  }

  return bind(pointcut);
}
