/** A fault inside the weaver, with what it was working on. */
export class WeaverFault extends Error {
  constructor(
    readonly subject: string,
    cause: unknown,
  ) {
    super(cause instanceof Error ? cause.message : String(cause), { cause });
  }
}

/** Runs `work`; if it throws, the innermost subject is the one reported. */
export function workingOn<T>(subject: () => string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof WeaverFault ? error : new WeaverFault(subject(), error);
  }
}
