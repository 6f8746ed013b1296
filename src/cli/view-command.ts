import type { Command } from "commander";
import type { CheckOptions } from "../pipeline/check.js";
import { EXIT_CODES } from "./exit-codes.js";
import { examples, withInputOptions } from "./options.js";
import { complain, wantsColour, warn } from "./output.js";
import { withProgress } from "./progress.js";

async function run(captures: string[], flags: CheckOptions): Promise<void> {
  const keyboard = (await import("../tui/terminal/keyboard.js")).openKeyboard();
  const { Workspace } = await import("../tui/data/workspace.js");
  // The terminal is untouched until the captures are read, so Ctrl-C works here as in any command.
  const workspace = await withProgress("Reading", (onProgress) =>
    Workspace.open(captures, { ...flags, onProgress }),
  );
  // Where one of these is set as it loads, Ink draws only its last frame. A person is at this terminal.
  delete process.env.CI;
  delete process.env.CONTINUOUS_INTEGRATION;
  const { show } = await import("../tui/terminal/show.js");
  await show(workspace, keyboard, wantsColour(undefined));

  const { warnings, verdict, captures: read } = workspace.model.report;
  const errors = read.flatMap(({ error }) => error ?? []);
  warn(warnings);
  errors.forEach(complain);
  process.exitCode = errors.length > 0 ? EXIT_CODES.couldNotRun : EXIT_CODES[verdict];
}

export function addViewCommand(program: Command): void {
  const command = program
    .command("view")
    .description("go through the verdicts in the terminal, from a step down to its bytes")
    .argument("<CAPTURE...>", "the captures, as for check: files, folders, or - for standard input");
  withInputOptions(command)
    .addHelpText(
      "after",
      `${examples([
        "view run.pcap --pixit pixit.yaml --observations seen.yaml",
        "view captures/ --keys keys.yaml --keylog tls.log",
      ])}\n\nPress ? inside for the keys. A missing --observations file is created by the first observation.`,
    )
    .action(run);
}
