// Weaves the sources that three npm packages ship, and compares what the plain and the woven builds do.
import fs from "node:fs";
import { expect } from "chai";
import { itNative, longWith } from "../support/compiler.mjs";
import { EVERYWHERE, packageProject } from "../support/real-code.mjs";

const EVERY_USE = `
import { After, Around, Aspect, Before, type JoinPoint, type ProceedingJoinPoint } from "heddle";
import { count } from "./counts.js";
@Aspect({ optional: true })
export class Uses {
  @Around("file('src/lib/**') && (call(* *(..)) || call(new(..)) || get(* *) || set(* *))")
  around(pjp: ProceedingJoinPoint) { count(pjp.kind); return pjp.proceed(); }
  @Before("file('src/lib/**') && (execution(new(..)) || execution(get * *()) || execution(set * *(*)))")
  before(jp: JoinPoint) { count(jp.signature.kind, jp.args); }
  @After("file('src/lib/**') && (execution(new(..)) || execution(get * *()) || execution(set * *(*)))")
  after() { count("left"); }
}`;

const EVERY_CALLBACK = `
import { Around, Aspect, Before, type JoinPoint, type ProceedingJoinPoint } from "heddle";
import { count } from "./counts.js";
@Aspect({ optional: true })
export class Callbacks {
  @Around("file('src/lib/**') && (callback(* *(..)) || callback(new(..)))")
  around(pjp: ProceedingJoinPoint) { count("callback", pjp.target); return pjp.proceed(); }
  @Before("file('src/lib/**') && (handler(*) || bean(*))") before(jp: JoinPoint) { count("other", jp); }
}`;

const FIVE = ["after", "afterReturning", "afterThrowing", "around", "before"];

describe("real code", function () {
  this.timeout(300_000);
  for (const [name, length] of Object.entries({ rxjs: longWith(7), immer: "", mobx: longWith(6) })) {
    describe(name + length, () => {
      let project, plain, plainErrors;
      const errorsOf = ({ output }) => output.match(/^.*error TS\d+/gm) ?? [];
      const countsOf = (lines) => JSON.parse(lines.pop());

      before(() => {
        project = packageProject(name).write({
          "src/main.js": fs.readFileSync(new URL(`real-code/${name}.mjs`, import.meta.url)),
        });
        plainErrors = errorsOf(project.build({ woven: false, outDir: `${project.folder}/plain` }));
        plain = project.run("plain/main.js");
        expect(countsOf(plain)).to.deep.equal({});
        expect(plain.length).to.be.above(15);
      });

      it("behaves the same with all five kinds of advice on every function", () => {
        expect(errorsOf(project.write({ "src/everywhere.ts": EVERYWHERE }).build())).to.deep.equal(plainErrors);
        const woven = project.run();
        const counts = countsOf(woven);
        expect(woven).to.deep.equal(plain);
        expect(counts).to.have.keys(FIVE);
        expect(counts.before).to.be.above(500).and.to.equal(counts.around).and.to.equal(counts.after);
        expect(counts.afterReturning + counts.afterThrowing).to.equal(counts.before);
      });

      it("behaves the same with every call, field, constructor and accessor advised too", () => {
        const files = { "src/everywhere.ts": EVERYWHERE, "src/uses.ts": EVERY_USE };
        expect(errorsOf(project.write(files).build())).to.deep.equal(plainErrors);
        const woven = project.run();
        expect(countsOf(woven)).to.include.keys("call", "get", "set", "constructor", "left", ...FIVE);
        expect(woven).to.deep.equal(plain);
      });

      it("behaves the same with every named function, callback and catch clause advised", () => {
        const files = { "src/everywhere.ts": EVERYWHERE, "src/callbacks.ts": EVERY_CALLBACK };
        const named = packageProject(name, { plugin: { functions: "named" } });
        expect(errorsOf(named.write({ ...files, "src/main.js": project.read("src/main.js") }).build())).to.deep.equal(
          plainErrors,
        );
        const woven = named.run();
        expect(countsOf(woven)).to.include.keys("callback", "other", ...FIVE);
        expect(woven).to.deep.equal(plain);
      });

      itNative("runs the same advice as often whichever compiler weaves it", () => {
        const files = { "src/everywhere.ts": EVERYWHERE, "src/uses.ts": EVERY_USE };
        const runWith = (native) => {
          const each = packageProject(name, { native }).write({ ...files, "src/main.js": project.read("src/main.js") });
          each.build();
          return each.run();
        };
        const classic = runWith(false);
        expect(JSON.parse(classic.at(-1)).call).to.be.above(500);
        expect(runWith(true)).to.deep.equal(classic);
      });
    });
  }
});
