import * as crypto from "node:crypto";

/** From Node 20.12 there is a way that makes no object, and takes half the time. */
export const digestOf: (text: string) => string =
  "hash" in (crypto as object)
    ? (text) => crypto.hash("sha256", text, "base64url")
    : (text) => crypto.createHash("sha256").update(text).digest("base64url");
