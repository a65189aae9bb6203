// Why a function is no join point, and what would make it one.

export interface HoleText {
  readonly reason: string;
  readonly fix: string;
}

const ANNOTATE = "give it an annotation with annotate()";

export const HOLES = {
  unnamedBySetting: {
    reason: `under "functions": "declared", only classes and declared functions are join points`,
    fix: `take that out of Heddle's options, or ${ANNOTATE}`,
  },
  local: {
    reason: "it is private to the function or block that it is declared in",
    fix: `move it to the top of its file, make it a member of a named object, or ${ANNOTATE}`,
  },
  returned: {
    reason: "it is returned with no name",
    fix: `make it a member of a named object, or ${ANNOTATE}`,
  },
  anonymous: {
    reason: "no class, top-level declaration or factory gives it a name",
    fix: `declare it at the top of its file, or ${ANNOTATE}`,
  },
} as const satisfies Record<string, HoleText>;

/** `signature` is a pattern for the call that it is handed to, if that can have one. */
export function callbackHole(signature: string | undefined): HoleText {
  const select = signature
    ? `select it with 'callback(${signature})'`
    : "give what is called a type, for callback() to name";
  return { reason: "it is a callback", fix: `${select}, or ${ANNOTATE}` };
}
