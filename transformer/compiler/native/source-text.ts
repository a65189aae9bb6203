// A file in a legacy code page is not valid UTF-8. The compiler counts each stray byte as a character, but the text that
// its API hands over has one for several. Weaving cuts the text by position, so the two must agree.
import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import type ts from "typescript";
import { decodeText } from "../encoding.js";

/** Of bytes read as Latin-1: a whole sequence of UTF-8, or else one byte. */
const BEYOND_ASCII =
  /([\xc2-\xdf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xef][\x80-\xbf])|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf]|[\x80-\xff]/g;
const REPLACEMENT = Buffer.from("\uFFFD").toString("latin1");

export function withAlignedText(file: ts.SourceFile): ts.SourceFile {
  if (file.isDeclarationFile || file.text.length === file.end) return file;
  const mend = (bytes: string): string => (isUtf8(Buffer.from(bytes, "latin1")) ? bytes : REPLACEMENT);
  const text = decodeText(Buffer.from(readFileSync(file.fileName, "latin1").replace(BEYOND_ASCII, mend), "latin1"));
  if (text.length !== file.end) throw new Error(`${file.fileName} is not valid UTF-8, or changed as it was read`);
  return Object.defineProperty(file, "text", { value: text });
}
