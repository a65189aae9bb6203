import fs from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** Chromium from the PATH, or the one that HEDDLE_TEST_CHROMIUM names. */
export function launchBrowser() {
  const folders = process.env.PATH.split(path.delimiter);
  const candidates = folders.flatMap((folder) => NAMES.map((name) => path.join(folder, name)));
  const executablePath = process.env.HEDDLE_TEST_CHROMIUM ?? candidates.find((file) => fs.existsSync(file));
  if (!executablePath) throw new Error("Install Chromium, or set HEDDLE_TEST_CHROMIUM to its path.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}
