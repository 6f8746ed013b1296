import { InvalidArgumentError, type Command } from "commander";
import { planRecording, type PlanOptions } from "../pipeline/plan.js";
import { record } from "../flows/record.js";
import { flowsJson } from "../report/flows/flows-json.js";
import { flowsText } from "../report/flows/flows-text.js";
import { frameText } from "../report/flows/frame-text.js";
import { examples, withDiscoverOption, withPixitOption, withSecretOptions } from "./options.js";
import { emitInPieces, warn } from "./output.js";
import { withProgress } from "./progress.js";

interface Flags extends PlanOptions {
  readonly json?: boolean;
  readonly frame?: number;
}

function parseFrame(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("A frame number counts from 1.");
  return Number(text);
}

async function run(captures: string[], flags: Flags): Promise<void> {
  const { paths, setup } = await planRecording(captures, flags);
  const { secrets, warnings } = setup;
  const recording = await withProgress("Reading", (show) =>
    record(paths, {
      ...secrets,
      digest: false,
      onProgress: (read, total) => {
        show(total && read / total);
      },
    }),
  );
  warn(warnings);
  if (flags.json) await emitInPieces(flowsJson(recording, flags.frame));
  else
    await emitInPieces(flags.frame === undefined ? flowsText(recording) : frameText(recording, flags.frame));
}

export function addFlowsCommand(program: Command): void {
  const command = program
    .command("flows")
    .description("list every SIP, MSRP and HTTP message of a capture, without judging")
    .argument(
      "<CAPTURE...>",
      "a pcap or pcapng file, or - for standard input; several are read as one recording",
    );
  withDiscoverOption(withPixitOption(withSecretOptions(command)))
    .option("--frame <N>", "print the whole field tree of the messages in this frame", parseFrame)
    .option("--json", "print JSON, with each message's decoded fields")
    .addHelpText(
      "after",
      examples(["flows run.pcap", "flows run.pcap --frame 16", "flows run.pcap --keylog tls.log --json"]),
    )
    .action(run);
}
