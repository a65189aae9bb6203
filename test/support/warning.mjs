/** A file that gives a build one warning, TS71310, and nothing else. */
export const WARNS = `import { Aspect, DeclareWarning } from "heddle";
export function outdated(): void {}
@Aspect() export class Outdated { @DeclareWarning("execution(* outdated())") static rule = "This is outdated."; }`;
