// Runs as src/main.js beside a copy of immer's sources.
import { inspect } from "node:util";
import { counts } from "./counts.js";
import * as immer from "./lib/immer.js";

immer.enablePatches();
immer.enableMapSet();

class Point {
  [immer.immerable] = true;
  x = 1;
  move(by) {
    this.x += by;
  }
}

const base = () => ({
  user: { name: "Ann", tags: ["a", "b", "c"] },
  map: new Map([["k", { n: 1 }]]),
  set: new Set([1, 2]),
  point: new Point(),
});

const RECIPES = {
  nothing() {},
  rename: (draft) => void (draft.user.name = "Bob"),
  remove: (draft) => void delete draft.user.name,
  push: (draft) => void draft.user.tags.push("d"),
  splice: (draft) => void draft.user.tags.splice(1, 1, "x", "y"),
  sort: (draft) => void draft.user.tags.sort().reverse(),
  truncate: (draft) => void (draft.user.tags.length = 1),
  mapValue: (draft) => void draft.map.get("k").n++,
  mapKeys: (draft) => void draft.map.set("j", { n: [...draft.map.keys()].length }).delete("k"),
  set: (draft) => void draft.set.add(3).delete(1),
  setLoop: (draft) => draft.set.forEach((n) => draft.user.tags.push(n)),
  instance: (draft) => draft.point.move(2),
  replace: () => ({ fresh: true }),
  erase: () => immer.nothing,
  nested: (draft) => void (draft.user = immer.produce(draft.user, (user) => void user.tags.pop())),
  peek: (draft) => void (draft.copy = [immer.current(draft.user), immer.original(draft.user), immer.isDraft(draft)]),
  both: (draft) => ((draft.user.name = "Cy"), {}),
  prototype: (draft) => void Object.setPrototypeOf(draft, null),
};

const show = (...values) => console.log(inspect(values, { depth: 9, breakLength: Infinity, compact: true }));

for (const [name, recipe] of Object.entries(RECIPES)) {
  try {
    const before = base();
    const [after, patches, inverse] = immer.produceWithPatches(before, recipe);
    show(name, after, patches, after === before, after?.user === before.user, Object.isFrozen(after));
    show(immer.applyPatches(before, patches), after && immer.applyPatches(after, inverse));
  } catch (error) {
    show(name, error.message);
  }
}

const draft = immer.createDraft(base());
const { user } = draft;
user.name = "Di";
show(immer.finishDraft(draft).user);
try {
  show(user.name);
} catch (error) {
  show(error.name);
}
show(immer.produce((state, by) => void (state.n += by), { n: 1 })(undefined, 2));
console.log(JSON.stringify(counts));
