// However a guarded class comes by a function, the guard runs there once, or the build fails there.
import { expect } from "chai";
import { Project } from "../support/project.mjs";

const GUARD = `import { annotation, type Annotation, Aspect, Before } from "heddle";
  export const Role = annotation<string>({ inherited: true });
  export const seen: string[] = [];
  @Aspect() export class Guard {
    @Before("@annotation(role) || @within(role)") check(role: Annotation<typeof Role>) { seen.push(role.value); }
  }`;
const HEAD = `import { Role } from "../guard.js"; type Class<T = {}> = new (...args: any[]) => T; interface Removes { remove(): void }\n`;
const PLAIN = "class Base { remove() {} }";
const GUARDED = 'class Base { @Role("admin") remove() {} }';

/** Each declares `Users`, whose `remove` is guarded. */
const GUARDED_SHAPES = {
  "a mixin's method": `const crud = <T extends Class>(base: T) => class extends base { remove() {} };
    @Role("admin") class Users extends crud(class {}) {}`,
  "a method from below a mixin": `const soft = <T extends Class>(base: T) => class extends base { hide() {} };
    ${PLAIN} @Role("admin") class Users extends soft(Base) {}`,
  "a base that a function makes behind an interface": `function crud(): Class<Removes> { class Host implements Removes { remove() {} } return Host; }
    @Role("admin") class Users extends crud() {}`,
  "an override of such a base": `function crud(): Class<Removes> { class Host { @Role("admin") remove() {} } return Host; }
    class Users extends crud() { remove() {} }`,
  "a function that a factory makes with a helper": `const removeOne = (done: () => void) => (id?: number) => void [id, done];
    @Role("admin") class Users { remove = removeOne(() => {}); }`,
  "a bound method of an object that the class makes": `${PLAIN}
    @Role("admin") class Users { base = new Base(); remove = this.base.remove.bind(this.base); }`,
  "a function that a constructor puts over a guarded method": `${GUARDED}
    class Users extends Base { constructor() { super(); this.remove = () => {}; } }`,
  "a static override": `class Base { @Role("admin") static remove() {} } class Own extends Base { static remove() {} }
    class Users { remove = () => Own.remove(); }`,
  "a held function with members": `function log() {} log.level = 3;
    @Role("admin") class Users { log = log; remove() { if (this.log.level !== 3) throw new Error("lost"); } }`,
  "a held function that is called with new": `function Point() {} Point.prototype.size = () => 2;
    @Role("admin") class Users { Point: any = Point; remove() { if (new this.Point().size() !== 2) throw new Error("lost"); } }`,
};

const REFUSED_SHAPES = {
  "a base that depends on a condition": [
    71314,
    `${PLAIN} class Other { remove() {} } const Either = process.env.X ? Base : Other; @Role("admin") class Users extends Either {}`,
  ],
  "a mixin that may override a guarded method": [
    71314,
    `${GUARDED} const soft = <T extends Class>(base: T) => class extends base { remove() {} }; class Users extends soft(Base) {}`,
  ],
  "an inherited method that is taken from its object": [
    71307,
    `${PLAIN} @Role("admin") class Users extends Base {} const { remove } = new Users();`,
  ],
  "a held function that is compared": [
    71307,
    `function idle() {} @Role("admin") class Users { remove = idle; isIdle() { return this.remove === idle; } }`,
  ],
  "a role that differs with each class that is made": [
    71223,
    `const crud = (role: string) => { class Host { @Role(role) remove() {} } return Host; };
    class Users extends crud("admin") { remove() {} } class Posts extends crud("guest") {}`,
  ],
};

const filesOf = (sources) => ({
  "src/guard.ts": GUARD,
  ...Object.fromEntries(
    sources.map((source, index) => [`src/shapes/s${index}.ts`, `${HEAD}${source} export { Users };`]),
  ),
});

describe("a guard is inherited by", () => {
  const names = Object.keys(GUARDED_SHAPES);
  let lines;
  before(() => {
    const main = names.map(
      (_, index) => `new (await import("./shapes/s${index}.js")).Users().remove(); console.log(seen.splice(0).join());`,
    );
    const files = filesOf(Object.values(GUARDED_SHAPES));
    lines = new Project({ ...files, "src/main.ts": `import { seen } from "./guard.js"; ${main.join("\n")}` })
      .mustBuild()
      .run();
  });
  names.forEach((name, index) => it(name, () => expect(lines[index]).to.equal("admin")));
});

describe("a guard that cannot be inherited fails the build at", () => {
  let output;
  before(() => ({ output } = new Project(filesOf(Object.values(REFUSED_SHAPES).map(([, source]) => source))).build()));
  Object.entries(REFUSED_SHAPES).forEach(([name, [code]], index) =>
    it(name, () => expect(output).to.match(new RegExp(`^src/shapes/s${index}\\.ts\\S+ error TS${code}`, "m"))),
  );
});
