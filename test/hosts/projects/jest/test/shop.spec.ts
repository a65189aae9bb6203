// This file is outside the tsconfig's `include`.
import { expect, test } from "@jest/globals";
import { report } from "../src/report.js";

class FakeOrders {
  place(): string {
    return "faked";
  }
}

test("reports", () => {
  console.log(report(), new FakeOrders().place());
  expect(report()).toContain("!");
});
