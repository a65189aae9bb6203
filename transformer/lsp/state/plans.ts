// The last that the planner has said of each project.
import { cached } from "../../model/collections.js";
import type { Moment, ProjectNews, Report } from "../data/messages.js";
import type { Sections } from "../data/sections.js";

export interface Dated<T> extends Moment {
  readonly data: T;
}

export type Plan = { report?: Report } & { [Name in keyof Sections]?: Dated<Sections[Name]> };

export class Plans {
  readonly #plans = new Map<string, Plan>();
  /** Those that only an earlier process has spoken of. They still answer while its successor plans. */
  readonly #orphans = new Set<string>();

  get reports(): Report[] {
    return [...this.#plans.values()].flatMap(({ report }) => report ?? []);
  }

  /** No span is older than this. */
  get oldestRevision(): number {
    const moments = [...this.#plans.values()].flatMap((plan) => [plan.report, plan.advised, plan.pointcuts]);
    return Math.min(...moments.map((moment) => moment?.revision ?? Infinity));
  }

  of(path: string): Plan | undefined {
    return [...this.#plans.values()].find(({ report }) => report?.files.includes(path));
  }

  take(news: ProjectNews): void {
    this.#orphans.delete(news.project);
    if (news.kind === "dropped") return void this.#plans.delete(news.project);
    const plan = cached(this.#plans, news.project, () => ({}));
    if (news.kind === "report") plan.report = news.report;
    else Object.assign(plan, { [news.name]: { ...news.moment, data: news.data ?? plan[news.name]?.data } });
  }

  orphanAll(): void {
    for (const project of this.#plans.keys()) this.#orphans.add(project);
  }

  dropOrphans(): void {
    for (const project of this.#orphans) this.take({ kind: "dropped", project });
  }
}
