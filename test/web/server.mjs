// Runs a built project's server in a child process. It listens on loopback, and prints its port first.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as delay } from "node:timers/promises";

/** Polls until `test` holds. Mocha's timeout is what ends a wait in vain. */
export async function eventually(test) {
  while (!(await test())) await delay(20, undefined, { ref: false });
}

export async function startServer(project, file, ...args) {
  const child = spawn(process.execPath, [file, ...args], { cwd: project.folder });
  const exited = once(child, "exit");
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8").on("data", (text) => (output += text));
  const port = () => /listening on (\d+)\n/.exec(output)?.[1];
  await eventually(() => port() || child.exitCode !== null);
  if (!port()) throw new Error(`${file} did not start:\n${output}`);

  const open = (path, options) => fetch(`http://127.0.0.1:${port()}${path}`, { redirect: "manual", ...options });
  return {
    open,
    /** The whole response. `json` is sent as the body of a POST; `body` comes back parsed if it is JSON. */
    async request(path, { json, ...options } = {}) {
      const headers = { "content-type": "application/json", ...options.headers };
      const text = typeof json === "string" ? json : JSON.stringify(json);
      const response = await open(path, json ? { method: "POST", ...options, headers, body: text } : options);
      const bytes = Buffer.from(await response.arrayBuffer());
      const type = response.headers.get("content-type");
      const body = bytes.length && type?.includes("json") ? JSON.parse(bytes) : bytes.toString();
      return { status: response.status, headers: response.headers, type, bytes, body };
    },
    output: () => output,
    logged: (text) => eventually(() => output.includes(text)),
    async stop() {
      child.kill();
      await exited;
    },
  };
}
