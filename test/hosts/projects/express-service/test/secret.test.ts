import { expect, test } from "vitest";
import { secret } from "../src/shop/secret.js";

test("has a secret", () => expect(secret()).toBe("the secret"));
