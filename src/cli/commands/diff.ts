import type { Command } from "commander";
import { renderJson } from "../../report/json/render-json.js";
import { destinationsOf, withOutputOptions, type OutputFlags, TEXT_OR_JSON } from "../destinations.js";
import { EXIT_CODES } from "../exit-codes.js";
import { examples } from "../options.js";
import { emit, refuseToOverwrite } from "../output.js";

async function run(old: string, now: string, flags: OutputFlags): Promise<void> {
  const destinations = destinationsOf(flags, TEXT_OR_JSON);
  refuseToOverwrite(flags.output, [old, now]);
  const { readSavedReport } = await import("../../report/json/saved-report.js");
  const { diffReports } = await import("../../report/diff/diff.js");
  const { renderDiff } = await import("../../report/diff/diff-text.js");
  const diff = diffReports(readSavedReport(old), readSavedReport(now));
  for (const { format, path } of destinations)
    emit(format === "json" ? renderJson({ format: "mcverdict-diff/1", ...diff }) : renderDiff(diff), path);
  if (diff.hasRegression) process.exitCode = EXIT_CODES.fail;
  else if (diff.runs.length === 0) process.exitCode = EXIT_CODES.inconclusive;
}

export function addDiffCommand(program: Command): void {
  const command = program
    .command("diff")
    .description("list the steps and rows that changed between two reports; exit with 1 on a regression")
    .argument("<OLD>", "the earlier report, from check --format json")
    .argument("<NEW>", "the later report");
  withOutputOptions(command, TEXT_OR_JSON)
    .addHelpText("after", examples(["diff build-41.json build-42.json"]))
    .action(run);
}
