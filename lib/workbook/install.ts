import { appendFile } from "node:fs/promises";
import { execa } from "execa";

const INSTALL_TIMEOUT_MS = 30 * 60_000;

export const CONDA_TOOLS = ["micromamba", "mamba", "conda"];

export const condaCreate = (tool: string, prefix: string, packages: readonly string[]): string[] => [
  tool,
  "create",
  "--yes",
  "--prefix",
  prefix,
  "--override-channels",
  "--channel",
  "conda-forge",
  ...packages,
];

/** Runs the steps until one fails, and gives the last line of that step's output. */
export async function install(steps: readonly string[][], log: string): Promise<string | undefined> {
  for (const [file, ...args] of steps) {
    const result = await execa(file, args, { all: true, stdin: "ignore", reject: false, timeout: INSTALL_TIMEOUT_MS });
    await appendFile(log, `$ ${result.escapedCommand}\n${result.all ?? ""}\n\n`);
    if (result.failed) return result.all?.trim().split("\n").at(-1) || String(result.shortMessage);
  }
  return undefined;
}
