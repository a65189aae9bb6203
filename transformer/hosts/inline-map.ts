import type { JavaScript } from "../compiler/toolchain.js";

export function inlineMap({ code, map }: JavaScript): string {
  return `${code}//# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString("base64")}\n`;
}
