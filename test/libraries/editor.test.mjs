import { expect } from "chai";
import { TSSERVER } from "../cli/shop.mjs";
import { describeClassic } from "../support/compiler.mjs";
import { TsServer } from "../editor/tsserver.mjs";
import { quietly, workspace } from "./support.mjs";

describeClassic("aspectPath in an editor, which reads a referenced project's sources", () => {
  it("shows the project's advice once, on unsaved code too", async () => {
    const aspect = `import { annotation, Aspect, Before } from "heddle";
      export const Log = annotation();
      @Aspect() export class Logging { @Before("@annotation(Log)") private log() {} }`;
    const main = `import { Log } from "../../lib/src/index.js";\nexport class A { @Log() saved() {} }`;
    const plugin = { name: "heddle/editor", aspectPath: ["../lib"] };
    const { lib, app } = workspace({
      lib: { files: { "src/index.ts": aspect } },
      app: { files: { "src/main.ts": main }, references: ["../lib"], plugin },
    });
    quietly(lib);
    const server = new TsServer(TSSERVER, app.folder, ["--allowLocalPluginLoads"]);
    try {
      await server.open("src/main.ts", main.replace("saved", "typed"));
      expect(await server.diagnostics("src/main.ts")).to.eql([]);
      expect(await server.hover("src/main.ts", "ty^ped")).to.equal(
        "`A.typed` is advised by:\n\n1. before `Logging.log`",
      );
    } finally {
      await server.stop();
    }
  });
});
