import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/**/*.test.ts"],
    exclude: ["tests/browser/**"],
    // The default leaves one core idle, which on two cores doubles the wait.
    maxWorkers: Math.min(8, availableParallelism()),
    // Many tests start worker threads, kernels or child processes, on machines that may be busy.
    // Test names hold whole queries, and failures whole plans.
    chaiConfig: { truncateThreshold: 2000 },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The build must run as it is: executors load the same files, and a transform would rewrite their imports.
    server: { deps: { external: [/\/dist\//] } },
  },
});
