import { InvalidArgumentError, type Command } from "commander";
import { planRecording, type PlanOptions } from "../../pipeline/plan.js";
import { InputError } from "../../common/errors.js";
import { isFiltering } from "../../flows/hops/filter.js";
import { record } from "../../flows/record.js";
import { flowsJson } from "../../report/flows/flows-json.js";
import { flowsText, type ListingOptions } from "../../report/flows/flows-text.js";
import { frameText } from "../../report/flows/frame-text.js";
import { examples, withDiscoverOption, withPixitOption, withSecretOptions } from "../options.js";
import { emitInPieces, warn } from "../output.js";
import { withProgress } from "../progress.js";
import { collect } from "../repeated-flags.js";

interface Flags extends PlanOptions, ListingOptions {
  readonly json?: boolean;
  readonly frame?: number;
}

function parseFrame(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("A frame number counts from 1.");
  return Number(text);
}

async function run(captures: string[], flags: Flags): Promise<void> {
  if (flags.frame !== undefined && (isFiltering(flags) || flags.ladder))
    throw new InputError("--frame names one frame, and takes no filter and no --ladder");
  if (flags.json && flags.ladder) throw new InputError("--ladder is text, and does not go with --json");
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
  if (flags.json) await emitInPieces(flowsJson(recording, flags.frame, flags));
  else
    await emitInPieces(
      flags.frame === undefined ? flowsText(recording, flags) : frameText(recording, flags.frame),
    );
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
    .option(
      "--party <ADDRESS>",
      "only messages from or to this address; or those from a client, or a server",
      collect,
    )
    .option("--method <METHOD>", "only requests with this method, and their responses", collect)
    .option("--status <CODE>", "only responses such as 403 or 4xx, and their requests", collect)
    .option(
      "--call-id <TEXT>",
      "only calls with this text in their Call-ID, with their MSRP and floor control",
      collect,
    )
    .option(
      "--conversation <ID>",
      "the ladder of one Conversation ID or Message ID; its start is enough",
      collect,
    )
    .option(
      "--since <TIME>",
      "from this time on: seconds since the first frame, or UTC as in 09:30:00",
      collect,
    )
    .option("--until <TIME>", "up to this time", collect)
    .option("--ladder", "draw all parties side by side, in the order of the frames")
    .option("--json", "print JSON, with each message's decoded fields")
    .addHelpText(
      "after",
      examples([
        "flows run.pcap",
        "flows run.pcap --frame 16",
        "flows trial.pcap --party 192.0.2.11 --status 4xx",
        "flows trial.pcap --conversation 63c838eb",
        "flows run.pcap --keylog tls.log --json",
      ]),
    )
    .addHelpText(
      "after",
      "\nIn a capture of over 10,000 messages, SIP that does not mention MCData is listed by its first line only,\n" +
        "unless --json is given. Encrypted XML needs the user's ID from --pixit as well as --keys.",
    )
    .action(run);
}
