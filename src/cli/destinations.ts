/** --format and --output: which formats a command writes, and where. */
import { extname, resolve } from "node:path";
import type { Command } from "commander";
import { InputError } from "../common/errors.js";
import { unique } from "../common/grouping.js";
import { FORMAT_NAMES, FORMATS } from "../report/formats.js";
import { collect } from "./repeated-flags.js";

export interface OutputFlags {
  readonly format?: readonly string[] | undefined;
  readonly output?: readonly string[] | undefined;
}

export interface Destination<Format extends string> {
  readonly format: Format;
  /** Missing for standard output. */
  readonly path: string | undefined;
}

/** The formats that a command can write, its default first. */
export type Formats<Format extends string> = readonly [Format, ...Format[]];

export const TEXT_OR_JSON = ["text", "json"] as const;

const FORMAT_BY_EXTENSION: Readonly<Record<string, string>> = {
  ...Object.fromEntries(FORMAT_NAMES.map((name) => [`.${FORMATS[name].extension}`, name])),
  ".htm": "html",
  ".csv": "csv",
  ".md": "markdown",
  // No command writes these, and text under such a name would only look like a damaged file.
  ...Object.fromEntries(
    ["doc", "docx", "odt", "rtf", "xls", "xlsx", "ods", "zip", "gz", "png", "svg"].map((name) => [
      `.${name}`,
      name,
    ]),
  ),
};

export function withOutputOptions(command: Command, formats: Formats<string>): Command {
  return command
    .option(
      "--format <FORMAT>",
      `${formats.join(", ")} (default: by the name of --output, or else ${formats[0]})`,
      collect,
    )
    .option(
      "--output <FILE>",
      "write to this file, or with - to standard output; repeat it for several",
      collect,
    );
}

function formatOf<Format extends string>(
  named: string | undefined,
  path: string | undefined,
  formats: Formats<Format>,
): Format {
  const implied = FORMAT_BY_EXTENSION[extname(path ?? "").toLowerCase()];
  // Plain text is what a Markdown file gets from a command that has no such format.
  const wanted =
    named ?? (implied === "markdown" && !formats.some((one) => one === implied) ? "text" : implied);
  const format = wanted === undefined ? formats[0] : formats.find((one) => one === wanted);
  if (format !== undefined) return format;
  const subject =
    named === undefined ? `${path ?? ""}: its name asks for ${wanted ?? ""}` : `--format ${named}`;
  throw new InputError(`${subject}: the formats of this command are ${formats.join(", ")}`);
}

/** Each --output takes the --format in the same place of their lists, or the format that its name implies. */
export function destinationsOf<Format extends string>(
  { format = [], output = [] }: OutputFlags,
  formats: Formats<Format>,
): Destination<Format>[] {
  const paths = (output.length === 0 ? ["-"] : output).map((path) => (path === "-" ? undefined : path));
  const named = paths.length === 1 ? unique(format) : format;
  if (named.length > 0 && named.length !== paths.length) {
    throw new InputError(
      "give one --output for each --format, in the same order, or leave --format out and name each file by its format",
    );
  }
  const byPlace = new Map<string | undefined, Destination<Format>>();
  for (const [at, path] of paths.entries()) {
    const destination = { format: formatOf(named[at], path, formats), path };
    const place = path && resolve(path);
    if ((byPlace.get(place) ?? destination).format !== destination.format)
      throw new InputError(`${path ?? "standard output"}: two formats cannot go to one place`);
    byPlace.set(place, destination);
  }
  return [...byPlace.values()];
}
