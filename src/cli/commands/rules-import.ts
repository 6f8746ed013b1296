import { lstatSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { fileError, InputError } from "../../common/errors.js";
import { printable, shorten } from "../../common/printable.js";
import type { Draft } from "../../import/import.js";
import { examples } from "../options.js";
import { emit, refuseToOverwrite, warn } from "../output.js";

interface Flags {
  readonly output?: string;
  readonly test?: string;
  readonly force?: boolean;
}

const SHOWN_CHARACTERS = 160;

function holdsRules(folder: string): boolean {
  try {
    return readdirSync(folder, { recursive: true, encoding: "utf8" }).some(
      (path) => /\.ya?ml$/i.test(path) && !/(^|[/\\])\./.test(path),
    );
  } catch {
    return false;
  }
}

function print(drafts: readonly Draft[], file: string): void {
  const [draft, ...others] = drafts;
  if (draft && others.length === 0) {
    emit(draft.yaml);
    return;
  }
  const names = shorten(drafts.map(({ name }) => name).join(", "), SHOWN_CHARACTERS);
  throw new InputError(
    `${file}: it makes ${drafts.length} rule files (${names}); give --output DIR, or choose a test case with --test ID`,
  );
}

/** Nothing is written unless every file may be. */
function write(drafts: readonly Draft[], file: string, folder: string, force: boolean): void {
  try {
    if (lstatSync(folder, { throwIfNoEntry: false })?.isFile())
      throw new InputError(`${folder}: --output needs a folder, and this is a file`);
    mkdirSync(folder, { recursive: true });
    for (const path of drafts.map(({ name }) => join(folder, name))) {
      refuseToOverwrite(path, [file]);
      if (!force && lstatSync(path, { throwIfNoEntry: false }))
        throw new InputError(`${path}: the file exists; choose another --output, or replace it with --force`);
    }
  } catch (error) {
    throw fileError(folder, "write", error);
  }
  for (const { name, yaml } of drafts) emit(yaml, join(folder, name));
}

function summary({ name, rows, messageSteps, todos }: Draft, folder = ""): string[] {
  const steps =
    messageSteps.total > 0 ? ` and ${messageSteps.converted} of ${messageSteps.total} message steps` : "";
  return [
    `${join(folder, name)}: converted ${rows.converted} of ${rows.total} rows${steps}; ${todos.length} to do`,
    ...todos.map(({ place, text }) => `  ${join(folder, place)}: ${shorten(text, SHOWN_CHARACTERS)}`),
  ];
}

async function run(file: string, { output, test, force = false }: Flags): Promise<void> {
  const [{ importRules }, { readDocument }] = await Promise.all([
    import("../../import/import.js"),
    import("../../import/read/read-file.js"),
  ]);
  const folder = output === "-" ? undefined : output;
  const rules = folder !== undefined && holdsRules(folder) ? folder : undefined;
  const { drafts, warnings } = importRules(readDocument(file), file, { test, rules });
  if (folder === undefined) print(drafts, file);
  else write(drafts, file, folder, force);
  warn(warnings);
  for (const line of drafts.flatMap((draft) => summary(draft, folder)))
    process.stderr.write(`${printable(line)}\n`);
}

export function addImportCommand(rules: Command): void {
  rules
    .command("import")
    .description("draft rule files from a specification's test cases or default tables")
    .argument("<FILE>", "a Word document (.docx), or its text")
    .option("--output <DIR>", "write the drafts into this folder; they may use the rules that it holds")
    .option("--test <ID>", "draft this test case only")
    .option("--force", "replace files of the same name in the folder")
    .addHelpText(
      "after",
      examples([
        "rules import 36579-7.docx --test 6.1.5 --output our-rules",
        "rules import 36579-1.docx --output our-rules",
      ]),
    )
    .action(run);
}
