// Holds the directions of imports, which CONTRIBUTING.md explains, and forbids circles.

/** What each folder of transformer/ may import, besides itself. */
const FLOORS = {
  model: [],
  diagnostics: [],
  pointcut: ["model", "diagnostics"],
  plan: ["model", "diagnostics", "pointcut"],
  compiler: ["model", "diagnostics"],
  scan: ["model", "diagnostics", "compiler"],
  emit: ["model", "plan", "compiler"],
  libraries: ["model", "diagnostics", "pointcut", "plan", "compiler", "scan"],
  weaver: ["model", "diagnostics", "plan", "compiler", "scan", "emit", "libraries"],
  session: ["model", "diagnostics", "plan", "compiler", "scan", "emit", "libraries", "weaver"],
  hosts: ["model", "diagnostics", "pointcut", "plan", "compiler", "scan", "emit", "libraries", "weaver", "session"],
  cli: ["model", "diagnostics", "pointcut", "plan", "compiler", "scan", "libraries", "weaver", "session"],
};

/** Within a floor, each room may import only those before it. Rooms in one list do not import each other. */
const ROOMS = {
  scan: [["program"], ["values"], ["aspects"], ["annotations"], ["shadows"], ["modules"], ["edits"]],
  emit: [["file"], ["advice"], ["functions"], ["classes", "uses"]],
  libraries: [["format"], ["reading", "writing"]],
  session: [["disk"], ["carry", "watch"], ["project"], ["workspace"], ["store"]],
  hosts: [["bundlers", "editor", "jest", "node", "nx", "ts-patch"]],
};

const TYPESCRIPT = "node_modules/typescript7?/";
const inside = (floor, names) => `^transformer/${floor}(${names.join("|")})/`;
const forbid = (name, from, to) => ({ name, severity: "error", from, to });

const floors = Object.entries(FLOORS).map(([floor, allowed]) =>
  forbid(
    `${floor}-imports-only-lower-floors`,
    { path: inside("", [floor]) },
    { path: "^(transformer|runtime)/", pathNot: inside("", [floor, ...allowed]) },
  ),
);

const rooms = Object.entries(ROOMS).flatMap(([floor, levels]) =>
  levels.flatMap((level, index) =>
    level.map((room) =>
      forbid(
        `${floor}-${room}-imports-only-earlier-rooms`,
        { path: inside(`${floor}/`, [room]) },
        {
          path: `^transformer/${floor}/[^/]+/`,
          pathNot: inside(`${floor}/`, [room, ...levels.slice(0, index).flat()]),
        },
      ),
    ),
  ),
);

module.exports = {
  forbidden: [
    ...floors,
    ...rooms,
    forbid("no-circles", {}, { circular: true }),
    forbid(
      "planning-knows-no-compiler",
      { path: inside("", ["model", "diagnostics", "pointcut", "plan"]) },
      { path: TYPESCRIPT },
    ),
    forbid("the-host-passes-the-compiler", {}, { path: TYPESCRIPT, dependencyTypesNot: ["type-only"] }),
    forbid("the-runtime-never-imports-the-transformer", { path: "^runtime/" }, { path: "^transformer/" }),
    forbid(
      "the-core-runtime-imports-only-itself",
      { path: "^runtime/(woven/)?[^/]+$", pathNot: "flow-node|woven/(supplied|observed)" },
      { pathNot: "^runtime/(woven/)?[^/]+$" },
    ),
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: { path: "node_modules" } },
};
