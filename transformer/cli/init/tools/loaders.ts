// The loaders that run TypeScript with no advice.
export const REGISTER = "heddle/register";

const NAMES = String.raw`tsx(?:/esm|/cjs)?|ts-node/(?:register|esm)(?:/[\w-]+)?|@swc-node/register(?:/esm(?:-register)?)?|esbuild-register(?:/loader)?|jiti/register|tsimp/import`;

export const OTHER_LOADER = new RegExp(`^(?:${NAMES})$`);

/** In flags, or in mocha's configuration of any format, puts Heddle's loader in the place of another. */
export function withOurLoader(text: string): string {
  const key = String.raw`\b(r|require|import|(?:experimental-)?loader)`;
  // Between a key and the loader there may be an opening bracket, and other items of the list.
  const gap = String.raw`(["']?\s*[:=\s]\s*(?:\[[^\]]*?|(?:-\s+\S+\s+)*?-\s+)?["']?)`;
  return text.replace(
    new RegExp(String.raw`${key}${gap}(?<![\w./-])(?:${NAMES})(?![\w/.-])`, "g"),
    (_, name: string, between: string) => `${name.endsWith("loader") ? "import" : name}${between}${REGISTER}`,
  );
}
