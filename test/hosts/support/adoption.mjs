// A project that starts with no Heddle and no install, as a user's does.
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { text } from "node:stream/consumers";
import { expect } from "chai";
import { eventually, HostProject } from "./host-project.mjs";
import { emptyFolder } from "./install.mjs";

export function freshProject(...layers) {
  const project = new HostProject(layers, emptyFolder());
  // npm puts this repository's own tools on the path of its scripts, and a user has none of them.
  const PATH = project.env.PATH.split(path.delimiter).filter((each) => !each.includes("node_modules"));
  Object.assign(project.env, {
    PATH: PATH.join(path.delimiter),
    npm_config_prefer_offline: "true",
    npm_config_audit: "false",
    npm_config_fund: "false",
  });
  return project;
}

/** The only file that these tests write by hand. It refuses every call while LOCKED is set. */
export const guardOf = (pointcut) => `import { Aspect, Before } from "heddle";

@Aspect()
export class Guard {
  @Before("${pointcut}")
  check(): void {
    if (process.env.LOCKED) throw Object.assign(new Error("Refused by the guard"), { statusCode: 403, status: 403, expose: true });
  }
}
`;

/** Starts a server with the guard locked, and gives the status of a request to it. */
export async function statusFrom(project, command) {
  const socketPath = path.join(emptyFolder("port"), "s");
  const log = project.start(["sh", "-c", `LOCKED=1 PORT='${socketPath}' ${command}`]);
  try {
    await eventually(() => (fs.existsSync(socketPath) ? "is listening" : log.output), "is listening");
    const [response] = await once(http.get({ socketPath, agent: false }), "response");
    await text(response);
    return response.statusCode;
  } finally {
    await project.stop();
  }
}

/** Fails if the install has a compiler. */
export function expectNoCompiler(folder) {
  const files = fs.readdirSync(path.join(folder, "node_modules"), { recursive: true });
  expect(files.filter((name) => /(^|[\\/])@?typescript$/.test(name))).to.eql([]);
}

/** Does what a Dockerfile says, with a new folder for each stage. Gives the last stage, and its command. */
export function followDockerfile(dockerfile, context) {
  const stages = new Map();
  let stage, command;
  for (const [, instruction, rest] of dockerfile.matchAll(/^([A-Z]+) (.*)$/gm)) {
    if (instruction === "FROM") stages.set(rest.split(" AS ")[1], (stage = freshProject()));
    else if (instruction === "RUN") stage.shell(rest);
    else if (instruction === "ENV") Object.assign(stage.env, Object.fromEntries([rest.split("=")]));
    else if (instruction === "CMD") command = JSON.parse(rest).join(" ");
    else if (instruction === "COPY") {
      const [, from, source, target] = /^(?:--from=(\w+) \/app\/)?(\S+) (\S+)$/.exec(rest);
      // As the manual's .dockerignore does.
      const filter = (file) => !!from || !/^(node_modules|dist)$/.test(path.relative(context.folder, file));
      const { folder } = from ? stages.get(from) : context;
      fs.cpSync(path.join(folder, source), path.join(stage.folder, target), {
        recursive: true,
        verbatimSymlinks: true,
        filter,
      });
    } else expect(instruction).to.be.oneOf(["WORKDIR", "USER"]);
  }
  return { stage, command };
}
