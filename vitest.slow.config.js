// The exhaustive passes: every mutant, every damaged frame, every limit.
import { defineConfig } from "vitest/config";
import { SETTINGS, SLOW_TESTS } from "./vitest.config.js";

export default defineConfig({ test: { ...SETTINGS, include: SLOW_TESTS } });
