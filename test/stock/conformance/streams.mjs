// A stream holds its transaction's connection until it has been read.
import { expect } from "chai";
import { collect, rejection } from "../woven.mjs";

const ROWS = "WITH RECURSIVE up (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up WHERE n < 1000) SELECT n FROM up";

export function streams(test) {
  it("goes on after a stream that is read, or left early", async () => {
    const { add, stream } = test.store;
    await test.service.required(async () => {
      expect(await collect(await stream(ROWS))).to.have.length(1000);
      for await (const { n } of await stream(ROWS)) if (Number(n) === 2) break;
      await add("a");
    });
    expect(await test.kept()).to.deep.equal(["a"]);
  });

  it("refuses a statement that waits for the stream which is being read", async () => {
    const { add, stream } = test.store;
    const copy = async () => {
      for await (const { n } of await stream(ROWS)) await add(`${n}`);
    };
    const error = await rejection(test.service.required(copy));
    expect(`${error} ${error.cause}`).to.contain("a stream holds the connection");
    expect(await test.kept()).to.deep.equal([]);
  });
}
