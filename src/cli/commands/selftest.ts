import type { Command } from "commander";
import { renderJson } from "../../report/json/render-json.js";
import { destinationsOf, withOutputOptions, type OutputFlags, TEXT_OR_JSON } from "../destinations.js";
import { EXIT_CODES } from "../exit-codes.js";
import { examples } from "../options.js";
import { emit } from "../output.js";

async function run(flags: OutputFlags): Promise<void> {
  const destinations = destinationsOf(flags, TEXT_OR_JSON);
  const { renderSelftest, selftest } = await import("../../dossier/selftest/selftest.js");
  const record = await selftest();
  for (const { format, path } of destinations)
    emit(format === "json" ? renderJson(record) : renderSelftest(record), path);
  process.exitCode = EXIT_CODES[record.passed ? "pass" : "fail"];
}

export function addSelftestCommand(program: Command): void {
  const command = program
    .command("selftest")
    .description("judge the shipped samples, and compare with their expected verdicts");
  withOutputOptions(command, TEXT_OR_JSON)
    .addHelpText("after", examples(["selftest --output validation.txt"]))
    .action(run);
}
