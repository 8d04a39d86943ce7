import { format, stripVTControlCharacters } from "node:util";
import { vi } from "vitest";
import { main } from "../../../lib/workbook/cli.js";
import { scratchWorkbook } from "./workbook.js";

/** Runs the command line in the test's own process, which saves starting Node and loading the command each time. */
async function runInProcess(root: string, args: string[]) {
  const stdout: string[] = [];
  const stderr: string[] = [];
  const spies = [
    vi.spyOn(process, "cwd").mockReturnValue(root),
    vi.spyOn(console, "log").mockImplementation((...values) => stdout.push(format(...values))),
    vi.spyOn(console, "error").mockImplementation((...values) => stderr.push(format(...values))),
    vi.spyOn(process.stderr, "write").mockImplementation((text) => stderr.push(String(text)) > 0),
  ];
  try {
    await main([process.execPath, "shufflebook", ...args]);
    const textOf = (lines: string[]) => stripVTControlCharacters(lines.join("\n"));
    return { exitCode: process.exitCode ?? 0, stdout: textOf(stdout), stderr: textOf(stderr) };
  } finally {
    process.exitCode = undefined;
    for (const spy of spies) spy.mockRestore();
  }
}

/**
 * A scratch workbook whose `run` stays in this process. `spawn` starts the real program, for a test of its streams, its
 * environment or its signals.
 */
export function inProcessWorkbook(files: Record<string, string> = {}) {
  const workbook = scratchWorkbook(files);
  return { ...workbook, spawn: workbook.run, run: (args: string[]) => runInProcess(workbook.root, args) };
}
