import { Option, type Command } from "commander";
import { writeWhole } from "../../common/write-whole.js";
import { counted } from "../../report/wording.js";
import { printable } from "../../common/printable.js";
import { examples } from "../options.js";
import { emit, refuseToOverwrite, warn } from "../output.js";
import { withProgress } from "../progress.js";

async function run(folder: string, flags: { output?: string; rules?: string }): Promise<void> {
  const { surveyFolder } = await import("../../dossier/draft/survey.js");
  const { renderWorkState } = await import("../../dossier/draft/work-state.js");
  const output = flags.output === "-" ? undefined : flags.output;
  refuseToOverwrite(output, []);
  const { state, content, added, warnings } = await withProgress("Judging", (onProgress) =>
    surveyFolder(folder, { ...flags, output, onProgress }),
  );
  warn(warnings);
  if (output === undefined) {
    // As comments, so that the whole can be saved as a campaign file.
    emit(`${renderWorkState(state).replace(/^(?=.)/gm, "# ")}\n`);
    emit(content);
    return;
  }
  if (added > 0) writeWhole(output, content);
  emit(`${renderWorkState(state)}\n${printable(output)}: ${counted(added, "capture")} added.\n`);
}

export function addCampaignCommand(program: Command): void {
  program
    .command("campaign")
    .description("say how far the work in a folder of captures has come, and draft its campaign file")
    .argument("<FOLDER>", "the captures, in any subfolders, with their input files around them")
    .option("--output <FILE>", "the campaign file to make, or to add new captures to")
    .option("--rules <DIR>", "rule files that add to the shipped ones, or replace them")
    .addOption(new Option("--discover", "it always discovers").hideHelp())
    .addHelpText("after", examples(["campaign bench/ --output bench/campaign.yaml"]))
    .addHelpText("after", "\nIt exits with 0 when the campaign is drafted, whatever its verdict.")
    .action(run);
}
