// The one place where a file's bytes become text.
import { isUtf8 } from "node:buffer";
// @ts-expect-error It is an ES module, which the build copies into dist/ as CommonJS.
import { getBOMEncoding, legacyHookDecode } from "@exodus/bytes/encoding-lite.js";

/** As the compiler reads a file: UTF-16 if it has that byte order mark, and without the mark. */
export const decodeText = (bytes: Buffer): string => legacyHookDecode(bytes);

/** For a file that is to be edited, with the way back to bytes of the same encoding. */
export function editableText(bytes: Buffer): { readonly text: string; encode(text: string): Buffer } {
  const marked = getBOMEncoding(bytes);
  const mark = bytes.subarray(0, marked === "utf-8" ? 3 : marked ? 2 : 0);
  // Latin-1 gives every byte back as it was, whatever the code page really is.
  const name = marked?.startsWith("utf-16") ? "utf16le" : isUtf8(bytes) ? "utf8" : "latin1";
  const inOrder = (body: Buffer): Buffer => (marked === "utf-16be" ? body.swap16() : body);
  return {
    text: name === "latin1" ? bytes.toString(name, mark.length) : decodeText(bytes),
    encode: (text) => Buffer.concat([mark, inOrder(Buffer.from(text, name))]),
  };
}
