/** The text of a campaign file: a first draft, and the same file with further captures. */
import { isMap, isSeq, parseDocument, stringify } from "yaml";
import { mendPastedYaml } from "../../common/yaml-file.js";
import { CAMPAIGN_FORMAT } from "../../inputs/campaign/schema.js";
import { fold, slip } from "../../inputs/typed-text.js";
import { PARTICULAR_GROUPS, particularsIn } from "../campaign/particulars.js";

const EXAMPLES = `# An attempt that must not count stays in the dossier. Say who decided it, when and why.
# voided:
#   - {capture: NAME.pcap, by: WHO, date: YYYY-MM-DD, reason: WHY}
# superseded:
#   - {capture: NAME.pcap, replacement: LATER.pcap, by: WHO, date: YYYY-MM-DD, reason: WHY}
# waivers:
#   - {test: ID, step: LABEL, finding: FIELD, accepts: VALUE, by: WHO, date: YYYY-MM-DD, reason: WHY}
`;

/** One line of YAML that is valid inside brackets too. */
function inline(value: unknown): string {
  const options = {
    collectionStyle: "flow",
    flowCollectionPadding: false,
    lineWidth: 0,
    schema: "failsafe",
  } as const;
  return stringify([value], options).trim().slice(1, -1);
}

export interface Draft {
  /** The folder that inputs are discovered in. */
  readonly discover: string;
  readonly rules: string | undefined;
  readonly captures: readonly string[];
  readonly tests: readonly string[];
}

export function draftText({ discover, rules, captures, tests }: Draft): string {
  const particulars = PARTICULAR_GROUPS.flatMap((group) => [
    `${group}:`,
    ...particularsIn({}, group).flatMap(({ key, isRequired }) =>
      isRequired ? `  ${key.slice(group.length + 1)}:` : [],
    ),
  ]);
  return [
    `format: ${CAMPAIGN_FORMAT}\n`,
    "# The dossier is marked as a draft until each of these has a value.",
    ...particulars,
    "\n# The selected test cases. One without an attempt is reported as not run.",
    `tests: ${inline(tests)}\n`,
    "inputs:",
    `  discover: ${inline(discover)}`,
    ...(rules === undefined ? [] : [`  rules: ${inline(rules)}`]),
    "\ncaptures:",
    ...captures.map((capture) => `  - ${inline(capture)}`),
    `\n${EXAMPLES}`,
  ].join("\n");
}

/** Only inserts text, so that every comment, quote and blank line stays as it was typed. */
export function withCaptures(text: string, entries: readonly unknown[], path: string): string {
  if (entries.length === 0) return text;
  // Mending keeps each line where it is, though not each offset.
  const mended = mendPastedYaml(text);
  const { contents } = parseDocument(mended, { schema: "failsafe" });
  const list = isMap(contents)
    ? contents.items.find(({ key }) => fold(String(key)) === "captures")?.value
    : undefined;
  if (!list) throw slip(path, 'its captures cannot be found; write them below a line of "captures:"');
  const [start, end] = list.range;
  const added = entries.map(inline);
  if (!isSeq(list) || list.flow) {
    const earlier = mended.slice(start, end).trimEnd();
    const opening = isSeq(list) ? earlier.slice(0, -1).replace(/,(\s*)$/, "$1") : `[${earlier}`;
    return `${mended.slice(0, start)}${[opening, ...added].join(", ")}]${mended.slice(start + earlier.length)}`;
  }
  const indent = " ".repeat(start - mended.lastIndexOf("\n", start - 1) - 1);
  const lastLine = mended.slice(0, list.items.at(-1)?.range[1]).trimEnd().split("\n").length;
  return text
    .split("\n")
    .toSpliced(lastLine, 0, ...added.map((entry) => `${indent}- ${entry}`))
    .join("\n");
}
