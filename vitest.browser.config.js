import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/browser/**/*.test.ts"],
    fileParallelism: false,
    env: { SPARK_REMOTE: "" },
    chaiConfig: { truncateThreshold: 4000 },
    // The first run installs JupyterLab.
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
