import { Cellar, Orders, parse, price, Stock, total } from "../src/shop/orders";

declare const test: (name: string, run: () => unknown) => void;
declare const console: { log(line: string): void };

test("some of the shop", async () => {
  const orders = new Orders(new Stock());
  orders.place("a");
  await orders.cancel("b");
  parse("1", 2);
  price(1);
  console.log(`advised: ${"advised" in globalThis}`);
});

test("the rest of the shop", async () => {
  const orders = new Orders(new Cellar());
  orders.place("a", 2);
  orders.place("a");
  try {
    orders.place("b", 5);
  } catch {
    orders.rename("sold out");
  }
  new Orders().place("c");
  new Orders().rename("none");
  orders.ignore();
  await orders.cancel("a");
  [...orders.ids()].map(orders.describe);
  parse("");
  total({ prices: [price(12)] });
});
