// The report's style and script. Neither holds anything from the project.

export const STYLE = `
:root { color-scheme: light dark; --ink: #1c2330; --soft: #586174; --paper: #fff; --panel: #f4f6fa; --line: #d8dde7;
  --accent: #2456c4; --tint: #dfe9ff; --caution: #8a5200; }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e3e7ef; --soft: #9ca6b8; --paper: #14171e; --panel: #1d222c; --line: #343c4c; --accent: #8db1ff;
    --tint: #22345c; --caution: #f0b860; }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
html { scroll-padding-top: 5rem; }
body { max-width: 76rem; margin: 0 auto; padding: 0 1.25rem 4rem; color: var(--ink); background: var(--paper);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 1.5rem 0 0; font-size: 1.5rem; }
h2 { margin: 2rem 0 0.5rem; font-size: 1.15rem; }
h3, h4 { margin: 0; font-size: 1rem; }
h3 { margin: 1.5rem 0 0.5rem; }
a { color: var(--accent); }
code, pre, h3, tbody th { font-family: ui-monospace, Menlo, Consolas, monospace; font-size: 13px; }
pre { margin: 0; padding: 0.75rem; overflow-x: auto; background: var(--panel); border-radius: 6px; tab-size: 4; }
.soft, figcaption { color: var(--soft); font-weight: normal; }
.when { color: var(--caution); }
.kind { padding: 0 0.45em; color: var(--accent); background: var(--tint); border-radius: 4px; font-size: 13px; }
.search { position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: 0.25rem 1rem; align-items: center;
  padding: 0.75rem 0; background: var(--paper); border-bottom: 1px solid var(--line); }
input { flex: 1 1 16rem; padding: 0.5rem 0.75rem; font: inherit; border: 1px solid var(--line); border-radius: 6px; }
.map { overflow-x: auto; }
table { border-collapse: collapse; white-space: nowrap; }
th, td { padding: 0.3rem 0.9rem; border: 1px solid var(--line); }
tbody th { font-weight: normal; text-align: left; }
td { padding: 0; text-align: center; }
td a { display: block; padding: 0.3rem; background: var(--tint); font-weight: 600; text-decoration: none; }
article { margin: 0.5rem 0; padding: 0.75rem 1rem; border: 1px solid var(--line); border-radius: 8px; }
ol, ul { margin: 0.5rem 0; padding-left: 1.5rem; }
summary { color: var(--accent); cursor: pointer; }
figure { min-width: 0; margin: 0.5rem 0 0; }
.code { display: grid; gap: 0 1rem; }
@media (min-width: 60rem) { .code { grid-template-columns: 2fr 3fr; } }
`;

/** Shows the entries that hold every word typed, and the files and rows of the map that have any. */
export const SCRIPT = `
const search = document.querySelector("input");
const entries = [...document.querySelectorAll("[data-search]")];
function filter() {
  const words = search.value.toLowerCase().split(/\\s+/).filter(Boolean);
  for (const entry of entries) entry.hidden = !words.every((word) => entry.dataset.search.includes(word));
  for (const section of document.querySelectorAll(".file")) {
    section.hidden = !section.querySelector("[data-search]:not([hidden])");
    document.getElementById("row-" + section.id).hidden = section.hidden;
  }
  const [shown, all] = [":not([hidden])", ""].map((state) => document.querySelectorAll(".file article" + state).length);
  document.querySelector("output").value = !words.length ? "" : shown ? shown + " of " + all + " shown" : "No results";
}
search.addEventListener("input", filter);
document.querySelector("table")?.addEventListener("click", ({ target }) => {
  if (target.dataset.query === undefined) return;
  search.value = target.dataset.query;
  filter();
});
filter();
`;
