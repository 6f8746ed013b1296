#!/usr/bin/env node
import { quickStart } from "./quick-start.js";

/** The commands that scripts run in loops. The others need ES modules, or have time. */
const QUICK_COMMANDS = ["check", "flows"];

if (QUICK_COMMANDS.includes(process.argv[2] ?? "")) quickStart();
else await import(new URL("main.js", import.meta.url).href);
