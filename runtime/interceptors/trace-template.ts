const ANYWHERE = ["methodName", "targetClassName", "targetClassShortName", "arguments", "argumentTypes"] as const;

const ALLOWED = {
  enterMessage: ANYWHERE,
  exitMessage: [...ANYWHERE, "returnValue", "invocationTime"],
  exceptionMessage: [...ANYWHERE, "exception", "invocationTime"],
} as const;

export type MessageName = keyof typeof ALLOWED;
export type Placeholder = (typeof ALLOWED)[MessageName][number];

/** Fills in each placeholder once, so that a value is never read as a template. */
export type Template = (valueOf: (placeholder: Placeholder) => string) => string;

export function placeholdersOf(template: Template): Placeholder[] {
  const found: Placeholder[] = [];
  template((placeholder) => (found.push(placeholder), ""));
  return found;
}

export function compileTemplate(name: MessageName, text: string): Template {
  const allowed: readonly Placeholder[] = ALLOWED[name];
  // Text and placeholders alternate. One with no closing bracket is caught too, and is unknown.
  const parts = text.split(/(\$\[[^\]]*\]?)/).map((part, index) => {
    if (index % 2 === 0) return part;
    const placeholder = allowed.find((each) => part === `$[${each}]`);
    if (placeholder) return { placeholder };
    const isKnown = Object.values(ALLOWED).some((names) => names.some((each) => part === `$[${each}]`));
    throw new TypeError(
      `Heddle: the placeholder ${part} ${isKnown ? "is not allowed" : "is unknown"} in ${name}. ` +
        `It can have: ${allowed.map((each) => `$[${each}]`).join(", ")}.`,
    );
  });
  return (valueOf) => parts.map((part) => (typeof part === "string" ? part : valueOf(part.placeholder))).join("");
}
