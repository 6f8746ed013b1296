import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["src/**/*.test.{ts,tsx}", "test/**/*.test.ts"],
    maxWorkers: availableParallelism(),
    // A stop for hangs only: no test asserts a speed.
    testTimeout: 300_000,
    hookTimeout: 120_000,
  },
});
