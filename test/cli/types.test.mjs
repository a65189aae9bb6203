import { expect } from "chai";
import { heddle } from "./command.mjs";
import { lightProject, SHOP } from "./shop.mjs";

const FILE = "src/heddle-introductions.d.ts";

const FILES = {
  "src/aspect.ts": `import { Aspect, DeclareParents } from "heddle";
class Counter {
  private n = 0;
  label = "counter";
  bump(): number { return ++this.n; }
  same<T>(value: T): T { return value; }
  *[Symbol.iterator](): Iterator<number> { yield this.n; }
}
class Rival { bump(): string { return "rival"; } extra(): boolean { return true; } }
@Aspect()
export class Counting {
  @DeclareParents("model..*") static counter = Counter;
  @DeclareParents("Camera") static rival = Rival;
}`,
  "src/model/things.ts": `export class Camera { private n = "own"; label = 7; }
export class Box<T extends object = object> { item?: T; }
export default class Lens {}
export namespace Parts { export class Strap {} }
class Tripod {}
export { Tripod as Stand };
export const made = [new Lens().label, new Parts.Strap().label];`,
  "src/main.ts": `import Lens, { Box, Camera, made, Parts, Stand } from "./model/things.js";
class Loud extends Box { override bump(): number { return 10 * super.bump(); } }
const camera = new Camera();
const numbers: number[] = [camera.bump(), camera.label, new Box<Date>().same(5), new Loud().bump(), ...camera];
const labels: string[] = [new Lens().label, new Parts.Strap().label, ...made];
new Stand();
console.log(numbers.join(), labels.join(), camera.extra());
// @ts-expect-error A private member is not introduced.
new Lens().n;`,
};

describe("heddle types", () => {
  for (const flavour of ["esm", "cjs"]) {
    it(`declares what is introduced at run time (${flavour})`, () => {
      const project = lightProject(FILES, { flavour, options: { skipLibCheck: false } });
      expect(project.build().output).to.include("Property 'bump' does not exist");
      const { status, stdout, stderr } = heddle(project.folder, "types");
      expect([status, stdout]).to.eql([0, `Wrote ${FILE}.\n`]);
      expect(stderr).to.match(/^warning TS71812: The members introduced into 'Tripod' .*\n$/);
      expect(project.mustBuild().run()).to.eql(["1,7,5,10,1 counter,counter,counter,counter true"]);
    });
  }

  it("is safe to repeat, and follows an aspect that goes away", () => {
    const project = lightProject(FILES);
    const types = (...args) => heddle(project.folder, "types", ...args);
    types();
    expect(types("--check")).to.include({ status: 0, stdout: `${FILE} is up to date.\n` });
    project.write({ "src/aspect.ts": null });
    expect(types("--check").status).to.equal(1);
    expect(project.read(FILE)).to.include("Camera");
    expect(types().status).to.equal(0);
    expect(project.read(FILE)).not.to.include("Camera");
  });

  it("leaves another's file alone, and warns of one that the compiler will not read", () => {
    const project = lightProject(FILES);
    const refused = heddle(project.folder, "types", "--out", "src/console.d.ts");
    expect(refused.status).to.equal(1);
    expect(project.read("src/console.d.ts")).to.include("declare const console");
    expect(heddle(project.folder, "types", "-o", "types/more.d.ts").stderr).to.include(
      "does not read 'types/more.d.ts'",
    );
    expect(heddle(lightProject(SHOP).folder, "types").stdout).to.include("nothing to declare");
  });
});
