#!/usr/bin/env node
import "./compile-cache.js";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command, Option } from "commander";
import { build, type BuildOptions } from "./build/build.js";
import { watch } from "./build/watch.js";
import { check } from "./check.js";
import { diff } from "./diff.js";
import { explain } from "./explain.js";
import { asFailure, EXIT, type ExitCode, Failure } from "./failure.js";
import { init } from "./init/init.js";
import { list } from "./list.js";
import { match } from "./match.js";
import { nest } from "./nest.js";
import { report } from "./report/report.js";
import { tsPatch } from "./ts-patch.js";
import { types } from "./types.js";
import { weave } from "./weave/weave.js";

const { version } = JSON.parse(readFileSync(join(__dirname, "../../../package.json"), "utf8")) as { version: string };

const program = new Command("heddle")
  .description("Weave aspects into a TypeScript project, and see what runs where.")
  .version(version, "-v, --version")
  .option("-p, --project <path>", "a tsconfig, or its folder (default: the nearest tsconfig.json)")
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError("See 'heddle --help'.");

/** `run` takes the command's arguments, then its options. */
function command(usage: string, description: string, run: (...args: never[]) => ExitCode): Command {
  const added: Command = program.command(usage).description(description);
  return added.action(() => {
    process.exitCode = run(...([...added.processedArgs, added.optsWithGlobals()] as never[]));
  });
}

const JSON_OPTION = ["--json", "print JSON"] as const;

command("init", "set up the project: its tsconfig, its scripts, its tools and its entry files", init)
  .option("--dry-run", "show the changes, and make none")
  .option("--no-install", "only edit files: run neither the package manager nor ts-patch")
  .option("--ts-patch", "patch the compiler at each install, so that plain tsc weaves");
command(
  "build",
  "compile and weave the project, after those that it references",
  (options: BuildOptions & { watch?: boolean }) => {
    if (!options.watch) return build(options);
    watch(options);
    return EXIT.ok;
  },
)
  .option("-w, --watch", "build again whenever a file changes")
  .option("-f, --force", "ignore what an incremental build remembers");
command("weave", "write the project as woven TypeScript, for another tool to compile", weave)
  .requiredOption("-o, --out <folder>", "where to write it")
  .option("-w, --watch", "write it again whenever a file changes");
command("check", "report type errors and aspect errors, and write nothing", check).option(...JSON_OPTION);
command("list", "show which advice runs where, in order", list)
  .addOption(new Option("--by <grouping>", "how to group it").choices(["file", "aspect"]).default("file"))
  .option(
    "--unadvised [pointcut]",
    "show the functions that no advice reaches, or those of them that a pointcut covers",
  )
  .option(...JSON_OPTION);
command("explain <member> [advice]", "say why each part of a pointcut does or does not match a function", explain)
  .option(...JSON_OPTION)
  .addHelpText(
    "after",
    "\nExamples:\n  heddle explain UserService.find\n  heddle explain src/users.ts:12 Auditing.record",
  );
command("match <pointcut>", "show what a pointcut would select", match)
  .option("--aspect <name>", "read it as if it were written in this aspect")
  .option(...JSON_OPTION)
  .addHelpText("after", "\nExample:\n  heddle match 'execution(public * service..*.*(..))'");
command("diff [file]", "show plain against woven output", diff).option(...JSON_OPTION);
command("types", "write the declarations for introduced members", types)
  .option("-o, --out <file>", "where to write them (default: heddle-introductions.d.ts, beside the sources)")
  .option("--check", "write nothing, and fail if the file is out of date");
command("report", "write one HTML page of what runs where", report).option(
  "-o, --out <file>",
  "where to write it (default: heddle-report.html, beside tsconfig)",
);

/** These hand all their arguments to another tool, `-p` and `--help` too, so commander must not read them. */
const WRAPPERS = new Map<string, (args: readonly string[]) => ExitCode | undefined>([
  ["nest", nest],
  ["ts-patch", tsPatch],
]);
program.command("nest [arguments...]").description("run the Nest CLI, with a compiler that weaves");
program.command("ts-patch [arguments...]").description("run ts-patch, unless the install has none");

// As in `heddle list | head`.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  const [name = "", ...args] = process.argv.slice(2);
  const wrapper = WRAPPERS.get(name);
  if (wrapper) process.exitCode = wrapper(args);
  else program.parse();
} catch (error) {
  const failure = asFailure(error);
  if (!(failure instanceof Failure)) throw error;
  console.error(failure.message);
  process.exitCode = failure.exitCode;
}
