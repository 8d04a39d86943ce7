import { defineConfig } from "vitest/config";
import { importFromBuild } from "./tests/support/import-from-build.js";

export default defineConfig({
  plugins: [importFromBuild],
  test: {
    include: ["tests/browser/**/*.test.ts"],
    globalSetup: "tests/browser/support/build-site.ts",
    fileParallelism: false,
    env: { SPARK_REMOTE: "" },
    chaiConfig: { truncateThreshold: 4000 },
    // The first run installs JupyterLab.
    testTimeout: 900_000,
    hookTimeout: 900_000,
    server: { deps: { external: [/\/dist\//] } },
  },
});
