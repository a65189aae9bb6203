import { classicPrograms } from "./classic/programs.js";
import { isClassic, type Programs, type Toolchain } from "./toolchain.js";

export function programsOf(ts: Toolchain): Programs {
  return isClassic(ts) ? classicPrograms(ts) : (ts.programs as Programs);
}
