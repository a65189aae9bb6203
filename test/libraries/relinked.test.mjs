// pnpm and `npm link` install another version by pointing a link at it. No file that was read changes.
import { expect } from "chai";
import { MAIN, watch } from "../cli/command.mjs";
import { Watcher } from "../support/watcher.mjs";
import { announcer, application, install, library, quietly, SERVICE } from "./support.mjs";

describe("a library that is linked to another version", () => {
  let app, watcher, next;
  beforeEach(() => {
    const version = (method) =>
      quietly(
        library("@shop/audit", {
          "src/index.ts": announcer("Audit", "audit", { pointcut: `execution(* ${method}())` }),
        }),
      );
    const first = version("find");
    app = install(application([first], { "src/main.ts": SERVICE }), first, { link: true });
    next = version("save");
  });
  afterEach(() => watcher.stop());

  it("is followed by heddle build --watch", async () => {
    watcher = watch(app.folder);
    await watcher.until();
    expect(app.run()).to.eql(["audit", "find", "save"]);
    await watcher.rest();
    install(app, next, { link: true });
    await watcher.until((output) => output.includes("Found 0 errors"));
    expect(app.run()).to.eql(["find", "audit", "save"]);
  });

  it("is followed by heddle weave --watch", async () => {
    watcher = new Watcher(app.folder, [MAIN, "weave", "--out", "woven", "--watch"]);
    const advised = async () => {
      await watcher.until((output) => output.includes("up to date"));
      return /(\w+)\(\) \{\s*\$Audit/.exec(app.read("woven/main.ts"))[1];
    };
    expect(await advised()).to.equal("find");
    await watcher.rest();
    install(app, next, { link: true });
    expect(await advised()).to.equal("save");
  });
});
