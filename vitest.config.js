import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["src/**/*.test.{ts,tsx}", "test/**/*.test.ts"],
    // A stop for hangs only: no test asserts a speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
