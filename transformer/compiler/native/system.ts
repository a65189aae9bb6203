// The file system, as TypeScript 6's `sys` offers it.
import fs from "node:fs";
import { EOL } from "node:os";
import { isFile, readText, statOf } from "../config-chain.js";
import { realPath } from "../disk-reads.js";
import { folderOf } from "../paths.js";
import type { System } from "../toolchain.js";
import type { Session } from "./session.js";

export function nativeSystem(session: Session): System {
  return {
    newLine: EOL,
    useCaseSensitiveFileNames: !fs.existsSync(__filename.toUpperCase()),
    readFile: readText,
    fileExists: isFile,
    directoryExists: (path) => !!statOf(path)?.isDirectory(),
    getModifiedTime: (path) => statOf(path)?.mtime,
    getCurrentDirectory: () => process.cwd(),
    realpath: realPath,
    deleteFile: (path) => fs.rmSync(path, { force: true }),
    writeFile(path, text) {
      fs.mkdirSync(folderOf(path), { recursive: true });
      fs.writeFileSync(path, text);
    },
    write: (text) => void process.stdout.write(text),
    writeOutputIsTTY: () => process.stdout.isTTY,
    // The globs are tsconfig's, so the compiler matches them. It finds only TypeScript and JSON, which is all that is wanted.
    readDirectory(folder, extensions, exclude = [], include = ["**/*"]) {
      const config = { include, exclude, compilerOptions: { resolveJsonModule: true } };
      const { fileNames } = session.api.parseJsonConfigFileContent(config, { configDirectory: folder });
      return fileNames.filter((name) => extensions?.some((extension) => name.endsWith(extension)) ?? true);
    },
  };
}
