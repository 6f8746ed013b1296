/** Writes docs/reference/commands.md from the commands' own help. After changing one, run this file with --update. */
import type { Command, Option } from "commander";
import { expect, it } from "vitest";
import { createProgram } from "../../src/cli/program.js";
import { groupBy } from "../../src/common/grouping.js";
import { packagePath } from "../../src/common/package-root.js";
import { BINDINGS } from "../../src/tui/state/keys.js";

const OPENING = `# Commands

<!-- test/manual/commands-page.test.ts writes this page from the commands' help. -->

\`mcverdict COMMAND --help\` prints the same as this page. Results go to standard output, and progress, warnings and errors go to standard error. An output file appears whole or not at all, and never replaces an input.

| Exit code | Meaning, unless a command says otherwise |
|---|---|
| 0 | Pass |
| 1 | Fail |
| 2 | Could not run: a wrong flag, an input that cannot be read, a [limit](limits.md), an output that cannot be written, or an internal error |
| 3 | Inconclusive, which includes a capture in which no test case is recognised |

Several captures, or a folder, are a batch, in which each is judged alone. An unreadable one is reported beside the others' results, and makes the exit code 2. A flag marked + may be repeated, and its values add up. Any other flag is refused if it is given twice with different values.

| Environment variable | Meaning |
|---|---|
| \`NO_COLOR\` | Turns colour off on a terminal |
| \`SOURCE_DATE_EPOCH\` | The date of issue, in seconds since 1970 |
| \`MCVERDICT_SIGN_PASSPHRASE\` | The passphrase of the key that signs a dossier |
| \`MCVERDICT_DEBUG\` | Prints the stack trace of an error |`;

/** A flag with one meaning in at least this many commands is described once. */
const SHARED_BY = 4;

const leavesOf = (command: Command): Command[] =>
  command.commands.length === 0 ? [command] : command.commands.flatMap(leavesOf);
const nameOf = (command: Command): string =>
  command.parent?.parent ? `${nameOf(command.parent)} ${command.name()}` : command.name();
const optionsOf = ({ options }: Command) => options.filter(({ hidden }) => !hidden);
const capitalised = (text: string) => text.replace(/^(?!pcap|text,)./, (first) => first.toUpperCase());
const row = (name: string, meaning: string) => `| ${name} | ${capitalised(meaning).replaceAll("|", "\\|")} |`;
const table = (rows: string[]) =>
  rows.length === 0 ? [] : ["| Argument or flag | Meaning |\n|---|---|", ...rows].join("\n");

function optionRow({ flags, description, parseArg }: Option): string {
  return row(`\`${flags.replace(/[<>]/g, "")}\`${parseArg?.name === "collect" ? " +" : ""}`, description);
}

/** The examples and the remarks that follow the list of flags. */
function closingOf(command: Command): string[] {
  let help = "";
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return help
    .slice(command.helpInformation().length)
    .trim()
    .split("\n\n")
    .filter(Boolean)
    .map((part) =>
      part.startsWith("Examples:\n")
        ? `\`\`\`sh\n${part.replace("Examples:\n", "").replace(/^ +/gm, "")}\n\`\`\``
        : part.replaceAll("\n", " ").replace(/(?<![\w`])--[a-z-]+/g, "`$&`"),
    );
}

function sectionOf(command: Command, shared: readonly string[]): string[] {
  const isShared = (option: Option) => shared.includes(optionRow(option));
  const names = optionsOf(command).flatMap((option) => (isShared(option) ? `\`${option.long}\`` : []));
  return [
    `## ${nameOf(command)}`,
    `${capitalised(command.description())}.`,
    table([
      ...command.registeredArguments.map((one) =>
        row(
          `\`${one.name()}${one.variadic ? "..." : ""}\`${one.required ? "" : " (optional)"}`,
          one.description,
        ),
      ),
      ...optionsOf(command).flatMap((option) => (isShared(option) ? [] : optionRow(option))),
    ]),
    names.length === 0 ? [] : `It takes these [shared flags](#shared-flags): ${names.join(", ")}.`,
    closingOf(command),
  ].flat();
}

it("has every command and flag on its page", async () => {
  const commands = leavesOf(createProgram());
  const uses = groupBy(commands.flatMap(optionsOf), optionRow);
  const shared = [...uses].flatMap(([text, { length }]) => (length >= SHARED_BY ? text : []));
  const page = [
    OPENING,
    "## Shared flags",
    table(shared),
    ...commands.flatMap((one) => sectionOf(one, shared)),
    "## Keys of the terminal UI",
    [
      "| Keys | Action |",
      "|---|---|",
      ...BINDINGS.map(({ keys, help }) => `| \`${keys.join("` `")}\` | ${help} |`),
    ].join("\n"),
  ];
  await expect(`${page.join("\n\n")}\n`).toMatchFileSnapshot(packagePath("docs", "reference", "commands.md"));
});
