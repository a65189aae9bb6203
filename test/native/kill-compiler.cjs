// Preloaded into a build: kills the compiler's process just before the message that HEDDLE_TEST_KILL_AT names, such as
// "requests 3" or "reads 100". It writes the ids of the processes started, and how many of each went out, to requests.json.
const childProcess = process.getBuiltinModule("node:child_process");
const fs = process.getBuiltinModule("node:fs");

/** By a message's second byte. The compiler's threads race to read, so only the number of requests is the same in each run. */
const KINDS = { 1: "requests", 2: "reads" };

const { spawn } = childProcess;
const { readSync, writeSync } = fs;
const children = [];
const sent = { requests: 0, reads: 0 };
/** On a busy machine, one message may take several writes. */
let isAnswered = true;

childProcess.spawn = (...args) => children[children.push(spawn(...args)) - 1];
fs.readSync = (descriptor, ...rest) => {
  isAnswered ||= descriptor === children.at(-1)?.stdout._handle?.fd;
  return readSync(descriptor, ...rest);
};
fs.writeSync = (descriptor, bytes, ...rest) => {
  const child = children.at(-1);
  if (descriptor === child?.stdin._handle?.fd && isAnswered) {
    isAnswered = false;
    const kind = KINDS[bytes[1]];
    if (`${kind} ${++sent[kind]}` === process.env.HEDDLE_TEST_KILL_AT) child.kill("SIGKILL");
  }
  return writeSync(descriptor, bytes, ...rest);
};
process.on("exit", () =>
  fs.writeFileSync("requests.json", JSON.stringify({ ...sent, pids: children.map(({ pid }) => pid) })),
);
