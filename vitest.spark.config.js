import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/server/**/*.test.ts"],
    globalSetup: "tests/server/support/start-server.ts",
    // They share one server, with its catalog and its cache.
    fileParallelism: false,
    env: { SPARK_REMOTE: "" },
    chaiConfig: { truncateThreshold: 2000 },
    testTimeout: 300_000,
    hookTimeout: 300_000,
    server: { deps: { external: [/\/dist\//] } },
  },
});
