import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { globSync } from "tinyglobby";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";
import { importFromBuild } from "./tests/support/import-from-build.js";

/** These tests replace part of a module, which vitest can do only to source that it has transformed. */
const TESTS_OF_SOURCE = ["tests/connect/retries.test.ts", "tests/engine/wide-text.test.ts"];

const OTHER_TESTS = ["tests/browser/**", "tests/server/**", ...TESTS_OF_SOURCE];

/** A module that has been replaced, or watched through the inspector, would stay changed for the next file. */
const CHANGES_MODULES = /vi\.(mock|doMock|resetModules)\(|support\/graders\.js|node:inspector/;
const changesModules = (path) => CHANGES_MODULES.test(readFileSync(join(import.meta.dirname, path), "utf8"));
const TESTS_ALONE = globSync("tests/**/*.test.ts", { cwd: import.meta.dirname, ignore: OTHER_TESTS }).filter(
  changesModules,
);

/** The lessons and exercises take as long as all the rest, so they must not be left until last. */
class CourseFirst extends BaseSequencer {
  async sort(files) {
    const isCourse = ({ moduleId }) => Number(/course(-exercises)?\.test\.ts$/.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isCourse(b) - isCourse(a));
  }
}

/** The tests keep every core busy, so more helper threads for V8 would only wait for each other. */
const ONE_HELPER_THREAD = "--v8-pool-size=1";

export default defineConfig({
  test: {
    projects: [
      {
        extends: true,
        plugins: [importFromBuild],
        test: { name: "alone", include: TESTS_ALONE },
      },
      {
        extends: true,
        plugins: [importFromBuild],
        test: {
          name: "together",
          include: ["tests/**/*.test.ts"],
          exclude: [...OTHER_TESTS, ...TESTS_ALONE],
          // A process runs one file after another, and so loads and warms up the library only once.
          isolate: false,
          setupFiles: ["tests/support/between-files.ts"],
        },
      },
      { extends: true, test: { name: "source", include: TESTS_OF_SOURCE } },
    ],
    sequence: { sequencer: CourseFirst },
    env: {
      // With this set, every session of every test would go to that server.
      SPARK_REMOTE: "",
      // lib/columns/loan.ts explains this.
      SHUFFLEBOOK_SPOIL_ENDED_LOANS: "1",
      NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ""} ${ONE_HELPER_THREAD}`,
    },
    execArgv: [ONE_HELPER_THREAD],
    // The default leaves one core idle, which on two cores doubles the wait.
    maxWorkers: Math.min(8, availableParallelism()),
    // Test names hold whole queries, and failures whole plans.
    chaiConfig: { truncateThreshold: 2000 },
    // Many tests start worker threads, kernels or child processes, on machines that may be busy.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The build must run as it is: executors load the same files, and a transform would rewrite their imports.
    server: { deps: { external: [/\/dist\//] } },
  },
});
