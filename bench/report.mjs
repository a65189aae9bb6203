// Writes the figures of one run as Markdown.
import os from "node:os";
import { LIBRARIES } from "./call-cases.mjs";

const table = (header, rows) =>
  [header, header.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
const nanoseconds = (time) => (!time ? "–" : time < 100 ? time.toFixed(1) : Math.round(time).toLocaleString("en"));
const multiple = (ratio) => `${ratio.toFixed(2)}×`;

export function describeMachine() {
  const [{ model }] = os.cpus();
  return `${model.trim()}, ${os.availableParallelism()} cores, ${os.type()}, Node ${process.versions.node}`;
}

function byImplementation(title, figures, show) {
  const names = Object.keys(Object.values(figures)[0] ?? {});
  return table(
    [title, ...names],
    Object.entries(figures).map(([scenario, row]) => [scenario, ...names.map((name) => show(row[name]))]),
  );
}

export const callTimes = (times) => byImplementation("ns for a call", times, nanoseconds);
export const callMicrotasks = (counts) => byImplementation("microtasks for a call", counts, (count) => count ?? "–");

export function callRatios(calls) {
  const rows = Object.entries(calls).map(([scenario, times]) => {
    const lead = Math.min(...LIBRARIES.map((name) => times[name] || Infinity)) / times.Heddle;
    return [scenario, multiple(times.Heddle / times["by hand"]), Number.isFinite(lead) ? `${lead.toFixed(1)}×` : "–"];
  });
  return table(["", "Heddle's time against by hand", "faster than the fastest library"], rows);
}

/** `results` has the times on each of `versions`. */
export function everydayRatios(versions, results) {
  const cell = ({ Heddle, reference }) =>
    `${multiple(Heddle / reference)} (${nanoseconds(Heddle)} against ${nanoseconds(reference)} ns)`;
  const rows = Object.keys(results[0]).map((scenario) => [scenario, ...results.map((times) => cell(times[scenario]))]);
  return table(["", ...versions.map((version) => `Node ${version}`)], rows);
}

export function buildRatios(builds) {
  const rows = Object.entries(builds).map(([name, { plain, woven }]) => {
    const [time, memory] = [woven.seconds / plain.seconds, woven.megabytes / plain.megabytes];
    const added = ((woven.seconds - plain.seconds) * 1000) / woven.joinPoints;
    const isRealProject = name.startsWith("rxjs");
    return [
      name,
      woven.joinPoints.toLocaleString("en"),
      `${plain.seconds.toFixed(1)} s, ${Math.round(plain.megabytes)} MB`,
      multiple(time),
      multiple(memory),
      isRealProject
        ? "–"
        : `${added.toFixed(2)} ms, ${Math.round(((woven.held - plain.held) * 1024) / woven.joinPoints)} KB`,
    ];
  });
  return table(
    [
      "project",
      "join points",
      "plain build",
      "woven time",
      "woven peak memory",
      "added time and held heap, for each join point",
    ],
    rows,
  );
}

export function nativeBuildRatios(builds) {
  const rows = Object.entries(builds).map(([name, { pairs, checks, joinPoints }]) => {
    const sorted = (figure) => pairs.map(figure).sort((left, right) => left - right);
    const median = (figure) => sorted(figure)[pairs.length >> 1];
    const ratio =
      (key) =>
      ({ plain, woven }) =>
        woven[key] / plain[key];
    const times = sorted(ratio("seconds"));
    const added = median(({ plain, woven }) => woven.seconds - plain.seconds);
    return [
      name,
      joinPoints.toLocaleString("en"),
      `${median(({ plain }) => plain.seconds).toFixed(1)} s, ${Math.round(median(({ plain }) => plain.megabytes))} MB`,
      `${multiple(median(ratio("seconds")))} (${times[0].toFixed(1)} to ${times.at(-1).toFixed(1)})`,
      ...["cpuSeconds", "megabytes"].map((key) => multiple(median(ratio(key)))),
      checks.length ? multiple(checks.toSorted((left, right) => left - right)[checks.length >> 1]) : "–",
      /^\d/.test(name) ? `${((added * 1000) / joinPoints).toFixed(2)} ms` : "–",
    ];
  });
  const ratios = ["woven time", "woven CPU time", "woven peak memory", "`heddle check`"];
  return table(["project", "join points", "tsc 7", ...ratios, "added time for each join point"], rows);
}

export function routeRatios(builds) {
  const rows = Object.entries(builds).map(([name, pairs]) => {
    const median = (figure) => pairs.map(figure).sort((left, right) => left - right)[pairs.length >> 1];
    const ratio = median(({ callback, execution }) => callback / execution);
    return [name, `${median(({ execution }) => execution).toFixed(1)} s`, multiple(ratio)];
  });
  return table(["3,000 routes", "with `execution()`", "with `callback()`"], rows);
}

export function nativePhases(builds) {
  const profiled = Object.entries(builds).filter(([, { phases }]) => phases);
  const rows = Object.keys(profiled[0]?.[1].phases ?? {}).map((phase) => [
    phase,
    ...profiled.map(([, { phases }]) => phases[phase].toFixed(2)),
  ]);
  return table(["seconds to", ...profiled.map(([name]) => name)], rows);
}

export function startRatios(starts) {
  const rows = Object.entries(starts).map(([name, { plain, first, second, edited }]) => [
    name,
    `${plain.toFixed(2)} s`,
    multiple(first / plain),
    multiple(second / plain),
    multiple(edited / plain),
  ]);
  return table(["", "without Heddle", "first start", "second start", "after an edit"], rows);
}

export function editRatios(edits) {
  const rows = Object.entries(edits).map(([name, { plain, woven }]) => [
    name,
    `${(plain * 1000).toFixed(0)} ms`,
    multiple(woven / plain),
  ]);
  return table(["an edit", "tsc --watch", "heddle build --watch"], rows);
}

export function editorRatios(results) {
  const all = Object.values(results);
  const row = (name, cell) => [name, ...all.map(cell)];
  const time = (key) => (each) => `${each[key].toFixed(0)} ms`;
  const share = (key) => (each) => multiple(each[key] / each.first);
  return table(
    ["", ...Object.keys(results)],
    [
      row("first plan", time("first")),
      row("errors after an edit inside a function", share("inFunction")),
      row("errors after another edit", share("elsewhere")),
      row("slowest hover during a plan", time("hover")),
      row("slowest completion during a plan", time("completion")),
      row("memory after 10 edits", ({ after10 }) => `${after10.toFixed(0)} MB`),
      row(`memory after ${all[0].edits.toLocaleString("en")} edits`, ({ growth }) => multiple(growth)),
    ],
  );
}
