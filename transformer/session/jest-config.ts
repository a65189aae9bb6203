// A configuration of Jest, with `heddle/jest` in place of whatever compiled its TypeScript.
type Transform = string | readonly [string, object?];

export interface JestConfig {
  readonly preset?: string | null | undefined;
  readonly transform?: Readonly<Record<string, Transform>>;
  readonly extensionsToTreatAsEsm?: readonly string[];
  readonly projects?: readonly (string | JestConfig)[];
}

const OURS = "heddle/jest";
const TYPESCRIPT = "\\.[cm]?tsx?$";
const TS_JEST = /(^|[\\/])ts-jest($|[\\/])/;

const nameOf = (transform: Transform): string => (typeof transform === "string" ? transform : transform[0]);

export function wovenJestConfig(config: JestConfig): JestConfig {
  // A project takes no transform from the configuration around it.
  if (config.projects)
    return {
      ...config,
      projects: config.projects.map((each) => (typeof each === "string" ? each : wovenJestConfig(each))),
    };
  const entries = Object.entries(config.transform ?? {}).map(([pattern, transform]): [string, Transform] => [
    pattern,
    !TS_JEST.test(nameOf(transform)) ? transform : typeof transform === "string" ? OURS : [OURS, transform[1] ?? {}],
  ]);
  const preset = config.preset && TS_JEST.test(config.preset) ? config.preset : undefined;
  // Jest takes the first pattern that fits.
  const first = entries.find(([pattern]) => new RegExp(pattern).test("/src/file.ts"));
  const added = first && nameOf(first[1]) === OURS ? [] : [typeScriptEntry(preset)];
  const kept = entries.filter(([pattern]) => !added.some(([ours]) => ours === pattern));
  // Babel is Jest's default only while nothing names a transform.
  if (preset?.includes("js-with-babel") || (!config.transform && !config.preset)) kept.push(["\\.jsx?$", "babel-jest"]);
  return {
    ...config,
    transform: Object.fromEntries([...added, ...kept]),
    ...(preset && { preset: undefined }),
    ...(preset?.includes("esm") && {
      extensionsToTreatAsEsm: config.extensionsToTreatAsEsm ?? [".ts", ".tsx", ".mts"],
    }),
  };
}

/** What a preset of ts-jest's stood for. With none, Babel or SWC compiled the tests, and checked no types. */
function typeScriptEntry(preset: string | undefined): [string, Transform] {
  if (!preset) return [TYPESCRIPT, [OURS, { diagnostics: false }]];
  const pattern = preset.includes("js-with-ts") ? "\\.[cm]?[jt]sx?$" : TYPESCRIPT;
  return [pattern, preset.includes("esm") ? [OURS, { useESM: true }] : OURS];
}
