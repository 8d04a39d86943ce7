import { defineConfig } from "vitest/config";
import { importFromBuild } from "./tests/support/import-from-build.js";

export default defineConfig({
  plugins: [importFromBuild],
  test: {
    include: ["tests/server/**/*.test.ts"],
    globalSetup: "tests/server/support/start-server.ts",
    // The files share one server, with its catalog and its cache.
    fileParallelism: false,
    env: { SPARK_REMOTE: "" },
    chaiConfig: { truncateThreshold: 2000 },
    testTimeout: 300_000,
    hookTimeout: 300_000,
    server: { deps: { external: [/\/dist\//] } },
  },
});
