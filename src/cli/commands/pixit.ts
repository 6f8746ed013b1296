import type { Command } from "commander";
import { allPaths } from "../../pipeline/input-files.js";
import { planRecording, type PlanOptions } from "../../pipeline/plan.js";
import { record } from "../../flows/record.js";
import { rekey } from "../../flows/rekey.js";
import { readTraffic } from "../../flows/ue-traffic.js";
import { draftPixit, sipIdentityOf } from "../../judge/draft-pixit.js";
import { renderPixitDraft } from "../../report/pixit-draft.js";
import {
  examples,
  withDiscoverOption,
  withRulesOption,
  withSecretOptions,
  withUeOption,
} from "../options.js";
import { emit, refuseToOverwrite, warn } from "../output.js";
import { withProgress } from "../progress.js";

async function run(capture: string, flags: PlanOptions & { readonly output?: string }): Promise<void> {
  const { paths, setup } = await planRecording([capture], flags);
  refuseToOverwrite(flags.output, [paths, allPaths(setup.inputs)]);
  const { secrets, settings, ue, warnings } = setup;
  const recording = await withProgress("Reading", (show) =>
    record(paths, {
      ...secrets,
      digest: false,
      onProgress: (read, total) => {
        show(total && read / total);
      },
    }),
  );
  const { ues } = readTraffic(recording, ue);
  const userId = sipIdentityOf(ues);
  const opened = secrets.mc && readTraffic(await rekey(recording, { ...secrets.mc, userId }), ue).ues;
  const draft = draftPixit(opened ?? ues, settings);

  const isEmpty = draft.every(({ values }) => values.length === 0);
  warn([
    ...warnings,
    ...(isEmpty
      ? [`${capture}: no readable MCData traffic of a UE was found, so the draft has no values`]
      : []),
  ]);
  emit(renderPixitDraft(draft, capture), flags.output);
}

export function addPixitCommand(program: Command): void {
  const command = program
    .command("pixit")
    .description("draft a PIXIT file from the identities in a capture")
    .argument("<CAPTURE>", "a pcap or pcapng file, or - for standard input");
  withDiscoverOption(withRulesOption(withUeOption(withSecretOptions(command))))
    .option("--output <FILE>", "write the draft to this file")
    .addHelpText(
      "after",
      examples(["pixit run.pcap > pixit.yaml", "pixit run.pcap --keys keys.yaml --keylog tls.log"]),
    )
    .addHelpText(
      "after",
      "\nEach value has a comment with its frame and sender. A value from the UE cannot vouch for the UE, so the rows\n" +
        'that use the draft count as unchecked until someone has reviewed it and removed the line "draft: true".',
    )
    .action(run);
}
