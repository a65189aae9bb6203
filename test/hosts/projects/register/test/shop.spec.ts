// This file is outside the tsconfig's `include`.
import assert from "node:assert";
import { report } from "../src/report.js";

class FakeOrders {
  place(): string {
    return "faked";
  }
}

it("reports", () => {
  console.log(report(), new FakeOrders().place());
  assert.match(report(), /!/);
});
