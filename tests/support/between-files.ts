// Most test files share a process. This runs around each of them, and puts back what a file may have left changed.
import fc from "fast-check";
import { afterAll, vi } from "vitest";
import { SparkSession } from "../../lib/index.js";
import { optimizeLater } from "../../lib/platform/node/compiler-patience.js";
import { setWarningsShown } from "../../lib/values/errors.js";

const workingFolder = process.cwd();

// The first executor would do this anyway, but only after the first files have run.
optimizeLater();

// This hook is registered before those of the file, and so runs after them.
afterAll(async () => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
  fc.resetConfigureGlobal();
  // The tests' own support files then run again for the next file. The built library stays loaded.
  vi.resetModules();
  process.chdir(workingFolder);
  setWarningsShown(true);
  await SparkSession.getActiveSession()?.stop();
});
