// Sets the figures of one run against the targets, as Markdown.
import os from "node:os";
import { LIBRARIES } from "./call-cases.mjs";

const table = (header, rows) =>
  [header, header.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
const nanoseconds = (time) => (!time ? "–" : time < 100 ? time.toFixed(1) : Math.round(time).toLocaleString("en"));
const against = (ratio, most) => `${ratio.toFixed(2)}× (${ratio <= most ? "at most" : "**missed:** target"} ${most}×)`;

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
  const target = (scenario) =>
    /async/.test(scenario) ? 1.2 : /reading/.test(scenario) ? 3 : /three/.test(scenario) ? 2.5 : 2;
  const rows = Object.entries(calls).map(([scenario, times]) => {
    const lead = Math.min(...LIBRARIES.map((name) => times[name] || Infinity)) / times.Heddle;
    const verdict = lead >= 20 ? "at least 20×" : "**missed:** target 20×";
    return [
      scenario,
      against(times.Heddle / times["by hand"], target(scenario)),
      Number.isFinite(lead) ? `${lead.toFixed(1)}× (${verdict})` : "–",
    ];
  });
  return table(["", "Heddle's time against by hand", "faster than the fastest library"], rows);
}

export function buildRatios(builds) {
  const rows = Object.entries(builds).map(([name, { plain, woven }]) => {
    const [time, memory] = [woven.seconds / plain.seconds, woven.megabytes / plain.megabytes];
    const added = ((woven.seconds - plain.seconds) * 1000) / woven.joinPoints;
    const hasTarget = name.startsWith("rxjs");
    return [
      name,
      woven.joinPoints.toLocaleString("en"),
      `${plain.seconds.toFixed(1)} s, ${Math.round(plain.megabytes)} MB`,
      hasTarget ? against(time, name.includes("typical") ? 1.1 : 1.35) : `${time.toFixed(2)}×`,
      hasTarget ? against(memory, 1.25) : `${memory.toFixed(2)}×`,
      hasTarget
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
