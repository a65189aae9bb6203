// This file is outside the tsconfig's `include`.
import { expect, test } from "vitest";
import { report } from "../src/report.ts";

class FakeOrders {
  place(): string {
    return "faked";
  }
}

test("reports", () => {
  console.log(report(), new FakeOrders().place());
  expect(report()).toContain("!");
});
