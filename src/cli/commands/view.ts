import type { Command } from "commander";
import type { CheckOptions } from "../../pipeline/check.js";
import type { Workspace } from "../../tui/data/workspace.js";
import { EXIT_CODES } from "../exit-codes.js";
import { examples, withInputOptions } from "../options.js";
import { complain, emit, wantsColour, warn } from "../output.js";
import { withProgress } from "../progress.js";

interface Flags extends CheckOptions {
  readonly follow?: boolean;
}

async function browse(workspace: Workspace, keyboard: NodeJS.ReadStream): Promise<void> {
  // Where one of these is set as it loads, Ink draws only its last frame. A person is at this terminal.
  delete process.env.CI;
  delete process.env.CONTINUOUS_INTEGRATION;
  const { show } = await import("../../tui/terminal/show.js");
  await show(workspace, keyboard, wantsColour(undefined));
}

async function run(captures: string[], flags: Flags): Promise<void> {
  const keyboard = (await import("../../tui/terminal/keyboard.js")).openKeyboard();
  const { Workspace } = await import("../../tui/data/workspace.js");
  const following = new AbortController();
  // The terminal is untouched until the captures are read, so Ctrl-C works here as in any command.
  const workspace = flags.follow
    ? await Workspace.follow(captures, flags, following.signal)
    : await withProgress("Reading", (onProgress) => Workspace.open(captures, { ...flags, onProgress }));
  try {
    await browse(workspace, keyboard);
  } finally {
    following.abort();
  }

  const report = await workspace.finish();
  // What came through a pipe cannot be judged again, so its verdicts stay on the screen.
  if (flags.follow) emit(await (await import("../../report/formats.js")).FORMATS.text.render(report));
  const errors = report.captures.flatMap(({ error }) => error ?? []);
  warn(report.warnings);
  errors.forEach(complain);
  process.exitCode = errors.length > 0 ? EXIT_CODES.couldNotRun : EXIT_CODES[report.verdict];
}

export function addViewCommand(program: Command): void {
  const command = program
    .command("view")
    .description("go through the verdicts in the terminal, from a step down to its bytes")
    .argument("<CAPTURE...>", "the captures, as for check: files, folders, or - for standard input");
  withInputOptions(command)
    .option(
      "--follow",
      "show a growing file, a pipe or a ring buffer's folder as it is written, and ask for each observation",
    )
    .addHelpText(
      "after",
      `${examples([
        "view run.pcap --pixit pixit.yaml --observations seen.yaml",
        "view live.pcap --follow --observations seen.yaml",
        "view captures/ --keys keys.yaml --keylog tls.log",
      ])}\n\nPress ? inside for the keys. A missing --observations file is created by the first observation.`,
    )
    .action(run);
}
