// Times one whole build, in a process of its own: node --expose-gc time-build.mjs FOLDER [woven]
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const ts = require("typescript");
const [folder, woven] = process.argv.slice(2);

const config = ts.getParsedCommandLineOfConfigFile(`${folder}/tsconfig.json`, {}, ts.sys);
const host = ts.createCompilerHost(config.options);
// As tsc does.
host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
const program = ts.createProgram(config.fileNames, config.options, host);
const weave =
  woven &&
  require("../dist/transformer/session/project/attach.js").attachWeaver(ts, program, config.options.plugins[0]);
ts.getPreEmitDiagnostics(program);
const { emitSkipped } = program.emit();
if (emitSkipped) throw new Error(`${folder} did not build`);

const joinPoints = woven ? weave().plan.applications.size : 0;
const figures = { seconds: process.uptime(), megabytes: process.resourceUsage().maxRSS / 1024, joinPoints };
// The peak depends on when the collector happened to run. What is still held afterwards does not.
globalThis.gc();
const held = program.getSourceFiles().length && process.memoryUsage().heapUsed / 2 ** 20;
console.log(JSON.stringify({ ...figures, held }));
