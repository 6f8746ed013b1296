import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** The exhaustive passes, and the folders whose tests do a whole job each. */
export const SLOW_TESTS = [
  "{src,test}/**/*.slow.test.ts",
  "test/{commands,dossier,follow,fuzz,import,manual,reports,sign-in}/**/*.test.ts",
  "src/{examples,rules/lint,tui}/**/*.test.ts",
];

export const SETTINGS = {
  maxWorkers: availableParallelism(),
  // A worker loads the source and compiles the rules once for all its files. So a test undoes what it mocks.
  isolate: false,
  tags: [{ name: "slow", description: "A costly test among quick ones. It runs under `npm run test:slow`." }],
  globalSetup: "test/support/temporary-folder.ts",
  // A stop for hangs only: no test asserts a speed.
  testTimeout: 300_000,
  hookTimeout: 120_000,
};

export default defineConfig({
  test: { ...SETTINGS, include: ["{src,test}/**/*.test.{ts,tsx}"], exclude: SLOW_TESTS },
});
