// Writes docs/reference/diagnostics.md from the catalogue, with each message's arguments as placeholders.
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { CATALOGUE } from "../dist/transformer/diagnostics/catalogue.js";

export const PAGE = new URL("../docs/reference/diagnostics.md", import.meta.url);

const SECTIONS = {
  710: "Pointcut syntax",
  711: "Names and bindings",
  712: "Declaring aspects",
  713: "Advice against its join points",
  714: "Import cycles",
  715: "Options and the compiler",
  716: "Controllers",
  717: "Libraries",
  718: "The command and the editor",
  719: "Bundlers, test runners and loaders",
};

const INTRODUCTION = `# Diagnostics

Heddle's messages print as tsc's do. An error fails the build, and leaves no new JavaScript that can run. A warning fails it only
with the \`strict\` [option](configuration.md). \`npm run docs\` writes this page from the catalogue.
`;

/** The arguments that only add a remark are left out. */
const OMITTED = { suggestion: undefined, others: 0, hint: "", tested: false };

function template(text) {
  // The build breaks lines anywhere.
  const code = String(text).replaceAll("\n", "");
  const names = /^\w+|(?<=^\()[^)]*/.exec(code)[0].match(/\w+(?=\s*(?:,|=|$))/g) ?? [];
  const isList = (name) => new RegExp(`\\b${name}\\.(join|map)|list\\(${name}\\)`).test(code);
  return text(...names.map((name) => (name in OMITTED ? OMITTED[name] : isList(name) ? [`{${name}}`] : `{${name}}`)));
}

export function diagnosticsPage() {
  const entries = Object.values(CATALOGUE).sort((left, right) => left.code - right.code);
  const row = ({ code, severity, text }) =>
    `| TS${code} | ${severity} | ${template(text)
      .replace(/[|*<_]/g, "\\$&")
      .replace(/\s+/g, " ")} |\n`;
  const sections = Object.entries(SECTIONS).map(([prefix, title]) => {
    const rows = entries.filter(({ code }) => String(code).startsWith(prefix)).map(row);
    return `\n## ${title}\n\n| code | kind | message |\n| --- | --- | --- |\n${rows.join("")}`;
  });
  return INTRODUCTION + sections.join("");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) fs.writeFileSync(PAGE, diagnosticsPage());
