// The one watch loop, by itself.
import { EventEmitter, once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { Reads } from "../../dist/transformer/session/disk/reads.js";
import { Watch } from "../../dist/transformer/session/watch/watch.js";
import { describeOnce } from "../support/compiler.mjs";
import { Project } from "../support/project.mjs";

describeOnce("the watch loop", () => {
  const FILE = "node_modules/words/dist/index.d.ts";
  const { watch: watchFolder } = fs;
  let project, watch, events, started;

  /** Waits until the loop has seen the file as `change` leaves it. */
  async function after(change) {
    change();
    const reads = new Reads();
    const [, , wanted] = reads.note("content", path.join(project.folder, FILE));
    while ((await once(events, "change"))[0] !== wanted);
  }
  const build = (text) => project.write({ "words/dist/index.d.ts": text });
  const clean = () => fs.rmSync(path.join(project.folder, "words/dist"), { recursive: true });

  beforeEach(() => {
    project = new Project({ "node_modules/.keep": "" });
    build("first");
    fs.symlinkSync(path.join(project.folder, "words"), path.join(project.folder, "node_modules/words"), "junction");
    const reads = new Reads();
    reads.note("content", path.join(project.folder, FILE));
    [events, started] = [new EventEmitter(), 0];
    fs.watch = (...args) => (started++, watchFolder(...args));
    const update = () => reads.catchUp().forEach(([, , outcome]) => events.emit("change", outcome));
    watch = new Watch({ facts: () => reads.facts, update, onError: (error) => events.emit("error", error) });
  });
  afterEach(async () => {
    fs.watch = watchFolder;
    await watch.close();
  });

  it("follows a folder behind a link that is deleted and made again, at once or later", async () => {
    await after(() => build("edited"));
    await after(() => (clean(), build("at once")));
    await after(() => build("edited again"));
    await after(clean);
    await after(() => build("later"));
    await after(() => build("last"));
    expect(started).to.be.above(0);
  });

  it("starts no new watches for an edit", async () => {
    // The first may be seen before every folder is watched.
    for (const text of ["one", "two", "three"]) await after(() => build(text));
    const before = started;
    for (let count = 0; count < 10; count++) await after(() => build(`edit ${count}`));
    expect(started).to.equal(before);
  });
});
