// `heddle lsp`
import { EXIT, type ExitCode } from "./failure.js";

/** The server loads only here, so the other commands do not pay for it. */
export function lsp(version: string): ExitCode {
  void import("../lsp/server.js").then(({ Server }) => new Server().listen(version));
  return EXIT.ok;
}
