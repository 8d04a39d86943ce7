import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { onTestFinished } from "vitest";
import { packagePath } from "../../../lib/workbook/root.js";

/** A folder that lasts for one test. Its name has a space and an accent, as real folders do. */
export function scratchFolder(files: Record<string, string> = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "shufflebook café ")));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const write = (path: string, text: string, mode?: number) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text, { mode });
  };
  for (const [path, text] of Object.entries(files)) write(path, text);
  return { root, write, read: (path: string) => readFileSync(join(root, path), "utf8") };
}

/** Someone's own workbook, with this package installed in it. */
export function scratchWorkbook(files: Record<string, string> = {}) {
  const folder = scratchFolder({ "package.json": '{ "type": "module" }', ...files });
  symlinkSync(packagePath("node_modules"), join(folder.root, "node_modules"), "junction");
  // Not execaNode, which would add Node's own folder, and whatever else is in it, to the PATH that a test sets.
  const run = (args: string[], env = {}) =>
    execa(process.execPath, [packagePath("bin/shufflebook.js"), ...args], {
      cwd: folder.root,
      env: { NO_COLOR: "1", ...env },
      reject: false,
    });
  return { ...folder, run };
}

export const code = (source: string, outputs: object[] = []) => ({ cell_type: "code", metadata: {}, source, outputs });
export const prose = (source: string) => ({ cell_type: "markdown", metadata: {}, source });
export const notebook = (...cells: object[]) => JSON.stringify({ cells, metadata: {}, nbformat: 4, nbformat_minor: 5 });
