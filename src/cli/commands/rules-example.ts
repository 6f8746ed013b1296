import { mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { fileError, InputError } from "../../common/errors.js";
import { unique } from "../../common/grouping.js";
import type { Step, TestCase } from "../../rules/model.js";
import { examples, withPixitOption, withRulesOption } from "../options.js";
import { emit, refuseToOverwrite, warn } from "../output.js";

interface Flags {
  readonly rules?: readonly string[];
  readonly pixit?: readonly string[];
  readonly output?: string;
  readonly raw?: boolean;
}

/** A label may stand for a procedure. Its key, such as 2-2B/2, names one message of it. */
function messageSteps(test: TestCase, label: string): Step[] {
  const isNamed = ({ id, key }: Step): boolean =>
    [id, key].some((name) => name.toLowerCase() === label.toLowerCase());
  const messages = test.steps.filter(({ kind }) => kind === "message");
  if (messages.some(isNamed)) return messages.filter(isNamed);
  const cause = test.steps.some(isNamed)
    ? `step ${label} of ${test.id} sends no message`
    : `${test.id} has no step "${label}"`;
  throw new InputError(
    `${cause}; the steps with messages are ${unique(messages.map(({ id }) => id)).join(", ")}`,
  );
}

function writeFiles(
  folder: string,
  files: readonly [name: string, content: string | Buffer][],
  flags: Flags,
): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw fileError(folder, "write", error);
  }
  const paths = files.map(([name]) => join(folder, name));
  refuseToOverwrite(paths, [flags.pixit]);
  for (const [name, content] of files) emit(content, join(folder, name));
  const rules = (flags.rules ?? []).map((path) => ` --rules ${path}`).join("");
  emit(
    `${paths.map((path) => `Wrote ${path}\n`).join("")}Judge it with: mcverdict check ${folder} --discover${rules}\n`,
  );
}

async function example(id: string, label: string | undefined, flags: Flags): Promise<void> {
  const { readSetup } = await import("../../pipeline/setup.js");
  const { findTest } = await import("../../rules/load.js");
  const { buildExample } = await import("../../examples/build-example.js");
  const { exampleFiles, exampleSettings } = await import("../../examples/example-inputs.js");
  const { renderExampleMessages } = await import("../../report/text/example-listing.js");
  if (flags.raw && (label === undefined || flags.output !== undefined))
    throw new InputError("--raw prints one message: name a STEP, and leave out --output");
  const { settings, warnings } = await readSetup({ rules: flags.rules, pixit: flags.pixit });
  const test = findTest(settings.rules, id);
  const wanted = label === undefined ? undefined : messageSteps(test, label);
  const built = await buildExample(test, exampleSettings(test, settings.rules, settings.pixit), wanted?.[0]);
  warn([...warnings, ...built.warnings]);
  if (flags.output !== undefined) {
    writeFiles(flags.output, exampleFiles(built), flags);
    return;
  }
  const shown = built.messages
    .filter(({ step, round }) => round === 0 && (wanted?.includes(step) ?? true))
    .map(({ sent: { comment = "", bytes }, tree }) => ({ title: comment, bytes, tree }));
  emit(flags.raw ? (shown[0]?.bytes ?? "") : renderExampleMessages(shown));
}

export function addExampleCommand(rules: Command): void {
  withRulesOption(withPixitOption(rules.command("example")))
    .description("build conforming messages, or a whole capture with its inputs, from the rules")
    .argument("<TEST>", "the test case's id")
    .argument("[STEP]", "the label of a step; all steps without it")
    .option(
      "--output <DIR>",
      "write a capture and its inputs there; with STEP, one that takes that step's branch",
    )
    .option("--raw", "print the step's first message octet for octet")
    .addHelpText(
      "after",
      examples([
        "rules example 6.1.11 7a1",
        "rules example 6.3.1 2-2B --pixit lab.yaml",
        "rules example 6.1.11 --output example",
      ]),
    )
    .action(example);
}
