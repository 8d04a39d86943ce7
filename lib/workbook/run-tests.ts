import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { runInForeground } from "./foreground.js";

export function runTests(root: string, flags: string[]): Promise<number> {
  const vitest = join(dirname(createRequire(import.meta.url).resolve("vitest/package.json")), "vitest.mjs");
  return runInForeground(process.execPath, [vitest, "run", ...flags], { cwd: root });
}
