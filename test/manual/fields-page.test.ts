/** Writes the tables of docs/reference/fields.md from the field catalogue. After changing a field, run this file with --update. */
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { groupBy } from "../../src/common/grouping.js";
import { packagePath } from "../../src/common/package-root.js";
import { PART_PATHS, SECTIONS, type Section } from "../../src/protocols/fields/field-catalogue.js";
import { FIELD_PATHS } from "../../src/protocols/fields/field-paths.js";
import { FLOW, LEG_CONTENT, LEG_CONTEXT, type ComputedField } from "../../src/rules/core/computed-fields.js";
import { enumerationAt } from "../../src/rules/predicates/enumerations.js";
import { FLOW_GROUPS } from "../../src/rules/flow-groups.js";

const PAGE = packagePath("docs", "reference", "fields.md");
const GENERATED_FROM = "## Paths\n";
const MOST_PARENTS_NAMED = 6;

const code = (text: string) => `\`${text}\``;

function table(rows: readonly (readonly string[])[]): string {
  const lines = rows.map(([path, kind, about]) => `| ${code(path)} | ${kind} | ${about} |`);
  return ["| Path | Kind | What it is |", "|-|-|-|", ...lines].join("\n");
}

function parentsOf({ under }: Section): string {
  if (under[0] === "") return "";
  if (under === PART_PATHS) return "These stand below each part of `body`.\n\n";
  const more = under.length > MOST_PARENTS_NAMED ? ", and the others of their kind" : "";
  return `These stand below ${under
    .slice(0, more ? 1 : undefined)
    .map(code)
    .join(", ")}${more}.\n\n`;
}

function section(one: Section): string {
  const rows = one.rows.map(([path, kind, about]) => {
    const names = kind === "enum" ? enumerationAt(`${one.under[0]}/${path}`.split("/"))?.names : undefined;
    return [path, kind, names ? `${about}. One of ${names.join(", ")}` : about];
  });
  return `### ${one.title}\n\n${parentsOf(one)}${table(rows)}`;
}

function headers(): string {
  const known = FIELD_PATHS.filter(({ path }) => /^header\/[^/*]+$/.test(path));
  const lines = [...groupBy(known, ({ kind }) => kind)].map(
    ([kind, own]) =>
      `| ${kind} | ${own
        .map(({ path }) => code(path.slice("header/".length)))
        .sort()
        .join(", ")} |`,
  );
  return ["### Headers\n", "| Kind | Headers |", "|-|-|", ...lines].join("\n");
}

function computed(group: string, lead: string, fields: Record<string, ComputedField>): string {
  const rows = Object.entries(fields).map(([name, [shape, about]]) => [
    name,
    typeof shape === "string" ? shape : shape.like === "" ? "a message" : `like ${code(shape.like)}`,
    about,
  ]);
  return `### Below ${code(group)}\n\n${lead}\n\n${table(rows)}`;
}

it("lists every field that a rule can name", async () => {
  const page = readFileSync(PAGE, "utf8");
  const [first, ...others] = SECTIONS.map(section);
  const blocks = [
    page.slice(0, page.indexOf(GENERATED_FROM) + GENERATED_FROM.length - 1),
    first,
    headers(),
    ...others,
    "## Fields that are worked out",
    "These are not in the message itself. `pixit/NAME` is the value of a [parameter](parameters.md).",
    table(
      Object.entries(FLOW_GROUPS).flatMap(([group, fields]) =>
        Object.entries(fields).map(([name, meaning]) => [`${group}/${name}`, ...meaning]),
      ),
    ),
    "## Fields of core rules",
    "Only a [core rule](../audit.md#your-own-rules) can name these. Each is absent where it does not apply.",
    computed("flow", "They say what a message's transaction, dialog and session show about it.", FLOW),
    computed("leg", "A leg is one request that carries an SDS, a file offer or a notification.", {
      ...LEG_CONTENT,
      ...LEG_CONTEXT,
    }),
  ];
  await expect(`${blocks.join("\n\n")}\n`).toMatchFileSnapshot(PAGE);
});
