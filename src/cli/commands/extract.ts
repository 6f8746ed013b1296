import type { Command } from "commander";
import { InputError } from "../../common/errors.js";
import { printable } from "../../common/printable.js";
import type { ExtractOptions } from "../../extract/extract.js";
import { examples, withInputOptions } from "../options.js";
import { emit, warn } from "../output.js";
import { withProgress } from "../progress.js";
import { collect } from "../repeated-flags.js";

const SHORTEST_HIDDEN = 3;

async function run(captures: string[], flags: Omit<ExtractOptions, "run"> & { run?: string }): Promise<void> {
  if (flags.run !== undefined && !/^[1-9]\d*$/.test(flags.run))
    throw new InputError("--run: expected a whole number, at least 1");
  if (flags.hide && !flags.anonymise) throw new InputError("--hide needs --anonymise");
  if (flags.hide?.some((text) => text.trim().length < SHORTEST_HIDDEN))
    throw new InputError(`--hide: expected at least ${SHORTEST_HIDDEN} characters`);
  const { extract } = await import("../../extract/extract.js");
  const { listing, warnings } = await withProgress("Extracting", (show) =>
    extract(captures, {
      ...flags,
      run: flags.run === undefined ? undefined : Number(flags.run),
      onProgress: (read, total) => {
        show(total && read / total);
      },
    }),
  );
  warn(warnings);
  emit(`Wrote ${printable(flags.output)}.\n\n${listing}`);
}

export function addExtractCommand(program: Command): void {
  const command = program
    .command("extract")
    .description("write one run as a small capture with its inputs and its report, anonymised if asked")
    .argument("<CAPTURE...>", "a capture, or several with --merge");
  withInputOptions(command)
    .option("--run <N>", "which run, from 1, where the capture has several")
    .option("--anonymise", "replace identities, addresses, tokens, content and keys")
    .option("--hide <TEXT>", "with --anonymise, replace this text too", collect)
    .requiredOption("--output <DIR>", "the folder to make, or an empty one to fill")
    .addHelpText(
      "after",
      examples(["extract day.pcap --discover --test 6.1.11 --run 2 --anonymise --output bug-4711"]),
    )
    .addHelpText("after", "\nIt exits with 0 when the extract is written, whatever its verdict.")
    .action(run);
}
