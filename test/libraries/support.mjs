// Libraries and the applications that use them.
import fs from "node:fs";
import path from "node:path";
import { Project, scratchFolder } from "../support/project.mjs";

export const MANIFEST = "out/heddle.manifest.json";

/** A package that emits declarations. `json` adds to its package.json. */
export function library(name, files, { json, options, plugin, ...settings } = {}) {
  const project = new Project(files, {
    ...settings,
    plugin: { library: true, ...plugin },
    options: { declaration: true, ...options },
  });
  const fields = { name, version: "1.0.0", type: project.flavour.type, exports: "./out/index.js", ...json };
  return project.write({ "package.json": JSON.stringify(fields) });
}

/** Copies what would be published into the application's node_modules, or links the whole folder there. */
export function install(app, from, { link = false } = {}) {
  const home = path.join(app.folder, "node_modules", JSON.parse(from.read("package.json")).name);
  fs.rmSync(home, { recursive: true, force: true });
  fs.mkdirSync(path.dirname(home), { recursive: true });
  if (link) fs.symlinkSync(from.folder, home, "junction");
  else fs.cpSync(from.folder, home, { recursive: true, filter: (file) => file !== path.join(from.folder, "src") });
  return app;
}

/** Installs what a release built, from the folder of that name beside this file. Those are never refreshed. */
export function installReleased(app, folder, name) {
  const read = (file) => fs.readFileSync(new URL(`${folder}/${file}`, import.meta.url), "utf8");
  for (const [file, lines] of Object.entries(JSON.parse(read("package-files.json")).files))
    app.write({ [`node_modules/${name}/${file}`]: lines.join("\n") });
  return app.write({ [`node_modules/${name}/${MANIFEST}`]: read("heddle.manifest.json") });
}

/** An application with `libraries` installed, and all of them in its `aspectPath`. */
export function application(libraries, files, { plugin, ...settings } = {}) {
  const aspectPath = libraries.map((each) => JSON.parse(each.read("package.json")).name);
  const app = new Project(files, { ...settings, plugin: { aspectPath, ...plugin } });
  for (const each of libraries) install(app, each);
  return app;
}

/** Projects side by side. Each is `{ files, references, options, plugin }`. */
export function workspace(projects, root = scratchFolder("workspace")) {
  const entries = Object.entries(projects).map(([name, { files, references = [], options, ...settings }]) => {
    const folder = path.join(root, name);
    const plugin = { ...(name !== "app" && { library: true }), ...settings.plugin };
    const project = new Project(files, { ...settings, plugin, folder, options: { composite: true, ...options } });
    const config = { ...JSON.parse(project.read("tsconfig.json")), references: references.map((path) => ({ path })) };
    return [name, project.write({ "tsconfig.json": JSON.stringify(config, null, 2) })];
  });
  return Object.fromEntries(entries);
}

/** Builds, and throws if anything at all is printed. */
export function quietly(project, settings) {
  const { output } = project.build(settings);
  if (output) throw new Error(`The build in ${project.folder} printed:\n${output}`);
  return project;
}

/** One aspect that prints `word` before each method of a class named *Service. */
export const announcer = (name, word, { order, pointcut = "execution(* *Service.*(..))" } = {}) => `
  import { Aspect, Before, Order } from "heddle";
  @Aspect() ${order === undefined ? "" : `@Order(${order})`}
  export class ${name} {
    @Before(${JSON.stringify(pointcut)}) announce() { console.log(${JSON.stringify(word)}); }
  }`;

export const SERVICE = `
  class UserService { find() { console.log("find"); } save() { console.log("save"); } }
  new UserService().find();
  new UserService().save();
  export {};`;
