// Runs as src/main.js beside a copy of mobx's sources.
import { createRequire } from "node:module";
import { counts } from "./counts.js";

// mobx's own build defines this before any of its code runs.
globalThis.__DEV__ = true;
const mobx = createRequire(process.argv[1])("./lib/mobx.js");
const show = (...values) => console.log(JSON.stringify(values));
console.warn = (message) => show("warning", String(message).slice(0, 60));

class Cart {
  items = [];
  prices = new Map([["tea", 3]]);
  tags = new Set();
  state = "open";

  constructor() {
    mobx.makeAutoObservable(this);
  }

  get total() {
    show("computing");
    return this.items.reduce((sum, { name, count }) => sum + count * (this.prices.get(name) ?? 0), 0);
  }

  add(name, count) {
    this.items.push({ name, count });
    this.tags.add(name);
  }

  *pay(fails) {
    this.state = "paying";
    yield fails ? Promise.reject(new Error("declined")) : Promise.resolve();
    return (this.state = "paid");
  }
}

function attempt(work) {
  try {
    work();
  } catch (error) {
    show("error", error.message.slice(0, 70));
  }
}

async function main() {
  const cart = new Cart();
  const stop = mobx.autorun(() => show("total", cart.total));
  mobx.reaction(
    () => cart.state,
    (now, before) => show("state", before, now),
  );
  mobx.observe(cart.items, ({ type, added }) => show(type, added));
  mobx.intercept(cart, "state", (change) => (change.newValue === "lost" ? null : change));
  const large = mobx.when(() => cart.total > 20);

  cart.add("tea", 2);
  cart.add("cake", 3);
  mobx.runInAction(() => {
    cart.prices.set("cake", 5);
    cart.items[0].count++;
    cart.state = "lost";
  });
  await large;
  cart.items.splice(0, 1);
  show(await cart.pay(false), await cart.pay(true).catch((error) => error.message));
  const cancelled = cart.pay(false);
  cancelled.cancel();
  show(await cancelled.catch(mobx.isFlowCancellationError));
  show(mobx.toJS(cart.items), [...cart.tags], mobx.keys(cart.prices), mobx.isComputedProp(cart, "total"));
  show(mobx.getDependencyTree(cart, "total"));
  stop();

  const cycle = mobx.computed(() => cycle.get());
  attempt(() => cycle.get());
  attempt(() => mobx.makeObservable({}, { missing: mobx.observable }));
  attempt(() => mobx.runInAction(() => JSON.parse("{")));
  console.log(JSON.stringify(counts));
}

main();
