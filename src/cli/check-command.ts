import { Option, type Command } from "commander";
import { listCaptures } from "../capture/list-captures.js";
import { check, type CheckOptions } from "../pipeline/check.js";
import { InputError } from "../common/errors.js";
import { FORMATS, type Format, type FormatName } from "../report/formats.js";
import { EXIT_CODES } from "./exit-codes.js";
import { examples, withInputOptions } from "./options.js";
import { complain, emit, refuseToOverwrite, wantsColour, warn } from "./output.js";
import { withProgress } from "./progress.js";

interface Flags extends CheckOptions {
  readonly format: FormatName;
  readonly output?: string;
  readonly wireOnly?: boolean;
}

async function run(captures: string[], flags: Flags): Promise<void> {
  const { output } = flags;
  const format: Format = FORMATS[flags.format];
  refuseToOverwrite(output, [
    ...listCaptures(captures),
    flags.pixit,
    flags.keys,
    flags.keylog,
    flags.observations,
  ]);
  // The timeline shows no digests.
  const digest = flags.format !== "text";
  const report = await withProgress("Judging", (onProgress) =>
    check(captures, { ...flags, withFields: format.needsFields, digest, onProgress }),
  );
  const content = await format.render(report, { hasColour: wantsColour(output) });
  if (typeof content !== "string" && output === undefined && process.stdout.isTTY) {
    throw new InputError(`--format ${flags.format} is not text; name a file with --output`);
  }
  warn(report.warnings);
  emit(content, output);

  const errors = report.captures.flatMap(({ error }) => error ?? []);
  errors.forEach(complain);
  process.exitCode =
    errors.length > 0
      ? EXIT_CODES.couldNotRun
      : EXIT_CODES[flags.wireOnly ? report.wireVerdict : report.verdict];
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .description("give a verdict for each step of each test run in the captures")
    .argument(
      "<CAPTURE...>",
      "pcap or pcapng files (also gzipped), folders of them, or - for standard input",
    );
  withInputOptions(command)
    .option("--wire-only", "take the exit code from what the packets show, without observations")
    .addOption(
      new Option("--format <FORMAT>", "the report's format").choices(Object.keys(FORMATS)).default("text"),
    )
    .option(
      "--jobs <N>",
      "how many captures of a batch to judge at once (default: one for each core)",
      Number,
    )
    .option("--output <FILE>", "write the report to this file")
    .addHelpText(
      "after",
      examples([
        "check run.pcap --pixit pixit.yaml --observations seen.yaml",
        "check run.pcap --test 6.2.13 --keylog tls.log --format json --output run.json",
        "check part-1.pcap part-2.pcap --merge --wire-only",
      ]),
    )
    .action(run);
}
