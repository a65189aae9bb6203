import { Orders } from "./shop/orders.js";
import { Stock } from "./shop/stock.js";

export const report = (): string => `<${new Orders().place()} ${new Stock().count()}>`;
