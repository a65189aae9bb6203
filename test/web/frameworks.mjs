// The frameworks under test: this repository's, or those installed in the folder that HEDDLE_TEST_FRAMEWORKS names.
import { once } from "node:events";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import * as forExpress from "heddle/web/express";
import * as forFastify from "heddle/web/fastify";
import { Project, ROOT } from "../support/project.mjs";

const installed = process.env.HEDDLE_TEST_FRAMEWORKS;
const require = createRequire(path.join(installed ?? ROOT, "package.json"));

function framework(adapter, packageName) {
  const manifest = require.resolve(`${packageName}/package.json`);
  const name = `${adapter} ${parseInt(require(manifest).version)}`;
  return { name, adapter, folder: path.dirname(manifest), create: require(packageName) };
}

export const EXPRESSES = (installed ? ["express"] : ["express", "express4"]).map((name) => framework("express", name));
export const FASTIFY = framework("fastify", "fastify");
export const FRAMEWORKS = [...EXPRESSES, FASTIFY];

/** A project that is compiled against those frameworks' types. */
export function webProject(files, settings) {
  return new Project(files, { ...settings, folder: installed && fs.mkdtempSync(path.join(installed, "project-")) });
}

/** Copies a project's `output` to where its imports find this framework, and gives the copy's path in the project. */
export function outputFor({ name, adapter, folder }, project, output) {
  const home = path.join(project.folder, name);
  fs.cpSync(path.join(project.folder, output), path.join(home, output), { recursive: true });
  fs.mkdirSync(path.join(home, "node_modules"));
  fs.symlinkSync(folder, path.join(home, "node_modules", adapter), "junction");
  return path.join(name, output);
}

const open = [];

/** Starts an application of either framework on loopback, until `closeServers`, and gives a `fetch` for its paths. */
export async function listen(app) {
  const server = app.server ?? app.listen(0, "127.0.0.1");
  await (app.server ? app.listen({ port: 0, host: "127.0.0.1" }) : once(server, "listening"));
  open.push(server);
  const origin = `http://127.0.0.1:${server.address().port}`;
  return Object.assign((url, options) => fetch(origin + url, { redirect: "manual", ...options }), { origin });
}

export function closeServers() {
  for (const server of open.splice(0)) server.close().closeAllConnections();
}

/** Answers every GET with `answer`. */
export function serve({ adapter, create }, answer) {
  const { route } = adapter === "express" ? forExpress : forFastify;
  return listen(create().get("/", route(answer)));
}
