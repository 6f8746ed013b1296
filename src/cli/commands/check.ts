import type { Command } from "commander";
import { checkBatch, type CheckOptions } from "../../pipeline/check.js";
import { planFollowing } from "../../pipeline/follow/follow.js";
import { filesOf, planBatch } from "../../pipeline/plan.js";
import { InputError } from "../../common/errors.js";
import { FORMAT_NAMES, FORMATS, loadPdfFonts } from "../../report/formats.js";
import { decidingVerdict } from "../../report/outcomes.js";
import { destinationsOf, withOutputOptions, type OutputFlags } from "../destinations.js";
import { EXIT_CODES } from "../exit-codes.js";
import { followAndPrint, untilInterrupted } from "../follow.js";
import { examples, withInputOptions, withPdfOptions } from "../options.js";
import { complain, refuseToOverwrite, warn } from "../output.js";
import { withProgress } from "../progress.js";
import { collect } from "../repeated-flags.js";
import { writeReport } from "../write-report.js";

interface Flags extends CheckOptions, OutputFlags {
  readonly follow?: boolean;
  readonly wireOnly?: boolean;
  readonly timelines?: boolean;
  readonly annex?: boolean;
  readonly font?: readonly string[];
}

/** `signal` is given with --follow, and ends it. */
async function run(captures: string[], flags: Flags, signal?: AbortSignal): Promise<void> {
  const destinations = destinationsOf(flags, FORMAT_NAMES);
  if (process.stdout.isTTY && destinations.some(({ format, path }) => format === "pdf" && path === undefined))
    throw new InputError("--format pdf is not text; name a file with --output");
  const batch = await (signal
    ? planFollowing(captures, flags, signal)
    : planBatch(captures, flags, flags.output));
  refuseToOverwrite(flags.output, [filesOf(batch), flags.waivers, flags.font]);
  const fonts = destinations.some(({ format }) => format === "pdf")
    ? await loadPdfFonts(flags.font)
    : undefined;
  // The timeline shows no digests, and no rows that passed.
  const isTimelineOnly = destinations.every(({ format }) => format === "text");
  const detail = {
    withFields: destinations.some(({ format }) =>
      format === "pdf" ? flags.annex : FORMATS[format].needsFields,
    ),
    withPassedRows: !isTimelineOnly,
  };
  const report = signal
    ? await followAndPrint(captures, batch.setup, destinations, { ...detail, signal })
    : await withProgress("Judging", (onProgress) =>
        checkBatch(batch, { ...flags, ...detail, digest: !isTimelineOnly, onProgress }),
      );
  warn(report.warnings);
  await writeReport(report, destinations, { ...flags, fonts });

  const errors = report.captures.flatMap(({ error }) => error ?? []);
  errors.forEach(complain);
  process.exitCode =
    errors.length > 0 ? EXIT_CODES.couldNotRun : EXIT_CODES[decidingVerdict(report, flags.wireOnly)];
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .description("give a verdict for each step of each test run in the captures")
    .argument("<CAPTURE...>", "pcap or pcapng files (also packed), folders of them, or - for standard input");
  withPdfOptions(withOutputOptions(withInputOptions(command), FORMAT_NAMES))
    .option(
      "--follow",
      "judge a growing file, a pipe or a ring buffer's folder as it is written, until Ctrl-C",
    )
    .option("--waivers <FILE>", "accept the findings that this file, or this campaign, waives", collect)
    .option("--timelines", "print the timeline of every run of a batch, and every message of a sign-in")
    .option("--wire-only", "take the exit code from what the packets show, without observations")
    .option(
      "--jobs <N>",
      "how many captures of a batch to judge at once (default: one for each core)",
      Number,
    )
    .addHelpText(
      "after",
      examples([
        "check run.pcap --pixit pixit.yaml --observations seen.yaml",
        "check run.pcap --test 6.2.13 --keylog tls.log --output run.json --output run.pdf",
        "check live.pcap --follow --output report.html",
        "check bench/ --discover",
        "check part-1.pcap part-2.pcap --merge --wire-only",
      ]),
    )
    .action((captures: string[], flags: Flags) =>
      flags.follow ? untilInterrupted((signal) => run(captures, flags, signal)) : run(captures, flags),
    );
}
