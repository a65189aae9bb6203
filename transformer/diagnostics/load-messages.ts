// Part of the catalogue. 714xx: the order in which modules load.
import { absence, error, warning } from "./define-message.js";

export const LOAD_MESSAGES = {
  importCycle: error(
    71401,
    (cycle: readonly string[], user: string, needed: string) =>
      `Weaving makes the import cycle ${cycle.join(" -> ")}, in which '${user}' uses '${needed}' before it has ` +
      "loaded. Have the aspect import only types ('import type') and get objects through useAspect, " +
      "or narrow its pointcut.",
  ),
  possibleImportCycle: warning(
    71402,
    (cycle: readonly string[], user: string, needed: string, entry: string) =>
      `Weaving makes the import cycle ${cycle.join(" -> ")}. If '${entry}' is ever imported first, as by a test, ` +
      `'${user}' uses '${needed}' before it has loaded. Have the aspect import only types ('import type'), or, if a ` +
      "container makes it, take what it injects through its constructor.",
  ),
  adviceBeforeAspect: error(
    71403,
    (aspect: string) =>
      `This runs advice of '${aspect}' before that class is defined. Move it below the class, or the class to ` +
      "a file of its own.",
  ),
  awaitedCycle: error(
    71404,
    (cycle: readonly string[]) =>
      `Weaving makes the import cycle ${cycle.join(" -> ")}, so this 'await' would never return. ` +
      "Move the aspect to a file that does not lead here.",
  ),
  loadsBeforeSetUp: error(
    71405,
    (advised: string, reader: string, state: string) =>
      `'${reader}' reads ${state} before this sets it, because '${advised}' is advised and loads it along with the ` +
      `aspect. Move the advised code out of '${advised}', or leave that file out with Heddle's option "exclude": ["${advised}"].`,
  ),
  mayLoadBeforeSetUp: absence(
    71406,
    (advised: string, reader: string) =>
      `'${reader}' and its imports load before this runs, because '${advised}' is advised and loads them along ` +
      `with the aspect. If they depend on it, move the advised code out of '${advised}'. If they do not, write ` +
      "above this line: // heddle-allow TS71406: the reason",
  ),
  unsetInCycle: absence(
    71407,
    (cycle: readonly string[], user: string, needed: string, entry: string) =>
      `Weaving makes the import cycle ${cycle.join(" -> ")}. If '${entry}' is ever imported first, as by a test, ` +
      `'${user}' gets undefined for what it takes from '${needed}'. Have the aspect import only types ` +
      "('import type'). If nothing starts there, write above this line: // heddle-allow TS71407: the reason",
  ),
} as const;
