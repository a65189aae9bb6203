// Preloaded into a build: kills the compiler's process just before the request that HEDDLE_TEST_KILL_AT counts, and
// writes the ids of the processes started, and the number of requests, to requests.json.
const childProcess = process.getBuiltinModule("node:child_process");
const fs = process.getBuiltinModule("node:fs");

const { spawn } = childProcess;
const { readSync, writeSync } = fs;
const children = [];
let requests = 0;
/** On a busy machine, one request may take several writes. */
let isAnswered = true;

childProcess.spawn = (...args) => children[children.push(spawn(...args)) - 1];
fs.readSync = (descriptor, ...rest) => {
  isAnswered ||= descriptor === children.at(-1)?.stdout._handle?.fd;
  return readSync(descriptor, ...rest);
};
fs.writeSync = (descriptor, ...rest) => {
  const child = children.at(-1);
  if (descriptor === child?.stdin._handle?.fd && isAnswered) {
    isAnswered = false;
    if (++requests === Number(process.env.HEDDLE_TEST_KILL_AT)) child.kill("SIGKILL");
  }
  return writeSync(descriptor, ...rest);
};
process.on("exit", () =>
  fs.writeFileSync("requests.json", JSON.stringify({ requests, pids: children.map(({ pid }) => pid) })),
);
