// Packs editors/vscode as dist/heddle.vsix, which is a zip of the extension and two files that describe it.
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { zipSync } from "fflate";
import { licencesOf } from "./slim.mjs";

const read = (file) => fs.readFileSync(file, "utf8");
const XML = '<?xml version="1.0" encoding="utf-8"?>\n';
const TYPES = {
  js: "application/javascript",
  json: "application/json",
  md: "text/markdown",
  txt: "text/plain",
  vsixmanifest: "text/xml",
};

const contentTypes = () => `${XML}<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
${Object.entries(TYPES)
  .map(([ending, type]) => `  <Default Extension=".${ending}" ContentType="${type}"/>`)
  .join("\n")}
</Types>
`;

const vsixManifest = ({ name, version, publisher, displayName, description, engines }) =>
  `${XML}<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id="${name}" Version="${version}" Publisher="${publisher}"/>
    <DisplayName>${displayName}</DisplayName>
    <Description xml:space="preserve">${description}</Description>
    <Properties><Property Id="Microsoft.VisualStudio.Code.Engine" Value="${engines.vscode}"/></Properties>
  </Metadata>
  <Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
  <Dependencies/>
  <Assets><Asset Type="Microsoft.VisualStudio.Code.Manifest" Path="extension/package.json" Addressable="true"/></Assets>
</PackageManifest>
`;

export function packExtension() {
  const { outputFiles, metafile } = buildSync({
    entryPoints: ["editors/vscode/src/extension.ts"],
    ...{
      bundle: true,
      minify: true,
      write: false,
      metafile: true,
      platform: "node",
      target: "node20",
      external: ["vscode"],
    },
  });
  const manifest = {
    ...JSON.parse(read("editors/vscode/package.json")),
    version: JSON.parse(read("package.json")).version,
  };
  const files = {
    "[Content_Types].xml": contentTypes(),
    "extension.vsixmanifest": vsixManifest(manifest),
    "extension/package.json": JSON.stringify(manifest, null, 2),
    "extension/extension.js": outputFiles[0].text,
    "extension/README.md": read("editors/vscode/README.md"),
    "extension/LICENSE.txt": `${read("LICENSE")}\n---\n\n${licencesOf(Object.keys(metafile.inputs))}`,
  };
  const entries = Object.entries(files).map(([name, text]) => [name, Buffer.from(text)]);
  fs.mkdirSync("dist", { recursive: true });
  // With a fixed time, the same sources give the same bytes.
  fs.writeFileSync("dist/heddle.vsix", zipSync(Object.fromEntries(entries), { mtime: new Date(2020, 0) }));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) packExtension();
