import { shareClass } from "../shared.js";
import type { Signature } from "../types.js";
import { describe } from "./log-text.js";

export interface ValidationIssue {
  /** Starts at the parameter's name: `["change", "tags", 0]`. */
  readonly path: readonly PropertyKey[];
  /** The schema's own words, which may quote the value. */
  readonly message: string;
}

/** Arguments that their schemas refused. Its message names the fields and never their values, so it is safe to log. */
export class ValidationError extends Error {
  override readonly name = "ValidationError";
  /** The path of each field that has an issue, once: `"change.tags.0"`. */
  readonly fields: readonly string[];
  /** Of the method that was called. */
  declare readonly signature: Signature;

  static {
    shareClass(this, "ValidationError");
  }

  constructor(
    readonly issues: readonly ValidationIssue[],
    signature: Signature,
  ) {
    const fields = [...new Set(issues.map(({ path }) => path.map(String).join(".")))];
    // A path can hold the keys of a record, which are the caller's text.
    super(`Invalid arguments for ${signature.toShortString()}: ${describe(fields.join(", "), 500)}`);
    this.fields = fields;
    Object.defineProperty(this, "signature", { value: signature });
  }
}
