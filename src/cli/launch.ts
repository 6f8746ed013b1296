#!/usr/bin/env node
import { EXIT_CODES } from "./exit-codes.js";
import { quickStart } from "./quick-start.js";

/** The commands that scripts run in loops. The others need ES modules, or have time. */
const QUICK_COMMANDS = ["check", "flows"];

try {
  if (QUICK_COMMANDS.includes(process.argv[2] ?? "")) quickStart();
  else await import(new URL("main.js", import.meta.url).href);
} catch (error) {
  // The program's own handling of errors is not loaded yet.
  process.stderr.write(
    `mcverdict: cannot start on Node ${process.version}: ${String(error)}. Install it again.\n`,
  );
  process.exitCode = EXIT_CODES.couldNotRun;
}
