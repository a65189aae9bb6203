// The report's page. It reads without its script, which only searches.
import { createHash } from "node:crypto";
import type { UnadvisedData } from "../holes.js";
import type { AdviceData, AspectData, ControllerData, IntroductionData, JoinPointData } from "../plan-as-data.js";
import { counted, formatLocation } from "../terminal.js";
import { SCRIPT, STYLE } from "./assets.js";
import { Html, html } from "./html.js";

export interface ReportedJoinPoint extends JoinPointData {
  readonly advice: readonly AdviceData[];
  readonly source: string;
  readonly woven: string;
}

export interface ReportedFile {
  readonly file: string;
  readonly joinPoints: readonly ReportedJoinPoint[];
  readonly introductions: readonly IntroductionData[];
  readonly controllers: readonly ControllerData[];
  readonly woven: string;
}

export interface Report {
  readonly title: string;
  readonly sourceFiles: number;
  readonly warnings: readonly string[];
  readonly aspects: readonly AspectData[];
  readonly files: readonly ReportedFile[];
  readonly unadvised: readonly UnadvisedData[];
}

export function renderPage({ title, sourceFiles, warnings, aspects, files, unadvised }: Report): string {
  const hash = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  const policy = `default-src 'none'; style-src ${hash(STYLE)}; script-src ${hash(SCRIPT)}`;
  const advised = files.reduce((sum, { joinPoints }) => sum + joinPoints.length, 0);
  const page = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content="${policy}" />

        <title>Heddle report: ${title}</title>
        ${new Html(`<style>${STYLE}</style>`)}
      </head>
      <body>
        <h1>What runs where in ${title}</h1>
        <p class="soft">
          ${counted(aspects.length, "aspect")}, ${counted(advised, "advised join point")}, in ${files.length} of
          ${counted(sourceFiles, "file")}.
        </p>
        <div class="search" role="search">
          <input type="search" aria-label="Search" placeholder="Search methods, files, aspects and advice" />
          <output class="soft"></output>
        </div>
        <main>
          ${warnings.length > 0 && section("Warnings", html`<pre class="when">${warnings.join("\n")}</pre>`)}
          ${section("Map", files.length ? map(files, aspects) : html`<p>No advice runs in this project.</p>`)}
          ${files.length > 0 && section("Files", files.map(fileSection))}
          ${unadvised.length > 0 && section("Functions that no advice reaches", unadvised.map(unadvisedEntry))}
          ${aspects.length > 0 && section("Aspects, outermost first", aspects.map(aspectEntry))}
        </main>
        ${new Html(`<script>${SCRIPT}</script>`)}
      </body>
    </html>`;
  return `${page.markup}\n`;
}

function section(heading: string, content: Html | readonly Html[]): Html {
  return html`<h2>${heading}</h2>
    ${content}`;
}

function map(files: readonly ReportedFile[], aspects: readonly AspectData[]): Html {
  const columns = aspects.map(({ name, advice, introductions, controllers }) => {
    const places = [...advice.flatMap(({ joinPoints }) => joinPoints), ...introductions, ...controllers];
    const distinct = new Map(places.map((each) => [`${"label" in each && each.label} ${formatLocation(each)}`, each]));
    const counts = new Map<string, number>();
    for (const { file } of distinct.values()) counts.set(file, (counts.get(file) ?? 0) + 1);
    return { name, counts };
  });
  const row = ({ file }: ReportedFile, index: number): Html => {
    const cells = columns.map(({ name, counts }) => {
      const [count, label] = [counts.get(file), `${name} in ${file}`];
      const link = html`<a href="#file-${index}" data-query="${name} ${file}" title="${label}">${count}</a>`;
      return html`<td>${!!count && link}</td>`;
    });
    return html`<tr id="row-file-${index}">
      <th scope="row"><a href="#file-${index}">${file}</a></th>
      ${cells}
    </tr>`;
  };
  return html`<p class="soft">How many places in each file each aspect reaches. Choose a number to see them.</p>
    <div class="map">
      <table>
        <thead>
          <tr>
            <th scope="col">File</th>
            ${columns.map(({ name }) => html`<th scope="col">${name}</th>`)}
          </tr>
        </thead>
        <tbody>
          ${files.map(row)}
        </tbody>
      </table>
    </div>`;
}

function entry(words: readonly string[], heading: string, note: string, content: Html): Html {
  return html`<article data-search="${words.join(" ").toLowerCase()}">
    <h4>${heading} <span class="soft">${note}</span></h4>
    ${content}
  </article>`;
}

function fileSection({ file, joinPoints, introductions, controllers, woven }: ReportedFile, index: number): Html {
  return html`<section class="file" id="file-${index}">
    <h3>${file}</h3>
    ${joinPoints.map(joinPointEntry)} ${introductions.map(introductionEntry)} ${controllers.map(controllerEntry)}
    <details>
      <summary>The whole woven file</summary>
      <pre>${woven}</pre>
    </details>
  </section>`;
}

function joinPointEntry({ label, file, line, signature, advice, source, woven }: ReportedJoinPoint): Html {
  const items = advice.map(({ kind, name, when }) => {
    const condition = when && html`<span class="when">when ${when}</span>`;
    return html`<li><span class="kind">${kind}</span> ${name} ${condition}</li>`;
  });
  const listing = (caption: string, code: string): Html =>
    html`<figure>
      <figcaption>${caption}</figcaption>
      <pre>${code}</pre>
    </figure>`;
  const content = html`<code class="soft">${signature}</code>
    <ol>
      ${items}
    </ol>
    <details>
      <summary>Source and woven code</summary>
      <div class="code">${listing("Source", source)} ${listing("Woven", woven)}</div>
    </details>`;
  const words = [label, file, signature, ...advice.flatMap(({ kind, name }) => [kind, name])];
  return entry(words, label, `line ${line}`, content);
}

function unadvisedEntry(data: UnadvisedData): Html {
  const { label, file, hole } = data;
  const content = hole
    ? html`<span class="when">It is no join point: ${hole.reason}.</span> To advise it, ${hole.fix}.`
    : html`No pointcut matches it.`;
  return entry([label, file, "unadvised"], label, formatLocation(data), content);
}

function introductionEntry({ name, target, mixin, members, file, line }: IntroductionData): Html {
  const content = html`<span class="kind">introduction</span> ${name} adds ${mixin}:
    <code>${members.join(", ")}</code>`;
  return entry([name, target, mixin, file, ...members], target, `line ${line}`, content);
}

function controllerEntry({ controller, advice, file, line }: ControllerData): Html {
  const content = html`<span class="kind">controller advice</span> ${advice}`;
  return entry([controller, advice, file], controller, `line ${line}`, content);
}

function aspectEntry(aspect: AspectData): Html {
  const { name, order, enabled, advice, file } = aspect;
  const notes = [formatLocation(aspect), order !== undefined && `order ${order}`, !enabled && "disabled"];
  const items = advice.map(
    (each) =>
      html`<li>
        <span class="kind">${each.kind}</span> ${each.name} <code>${each.pointcut}</code>
        <span class="soft">${counted(each.joinPoints.length, "join point")}</span>
      </li>`,
  );
  const words = [name, file, ...advice.flatMap((each) => [each.kind, each.name, each.pointcut])];
  return entry(
    words,
    name,
    notes.filter(Boolean).join(", "),
    html`<ul>
      ${items}
    </ul>`,
  );
}
