/** The traceability matrix as text, CSV and Markdown. */
import { basisTag } from "../basis.js";
import { toCsv } from "../../common/csv.js";
import { printable } from "../../common/printable.js";
import type { TestCase } from "../../rules/model.js";
import { cell, hanging, joinBlocks } from "../text/layout.js";
import {
  BASIS_MEANINGS,
  beyondPackets,
  matrixOf,
  rowCountsByBasis,
  type Entry,
  type Matrix,
} from "./matrix.js";

const COLUMNS = {
  Step: (entry) => entry.step,
  Kind: (entry) => entry.kind,
  Subject: (entry) => entry.subject,
  Check: (entry) => entry.check,
  Table: (entry) => entry.table,
  Source: (entry) => entry.source,
  Basis: (entry) => entry.bases.join(", "),
  "If broken": (entry) => entry.ifBroken,
  "Shown by": (entry) => entry.shownBy,
  Rule: (entry) => entry.rules.join(", "),
} satisfies Record<string, (entry: Entry) => string>;
type Column = keyof typeof COLUMNS;

interface Section {
  readonly title: string;
  readonly entries: readonly Entry[];
  readonly columns: readonly Column[];
}

function sectionsOf(matrix: Matrix): Section[] {
  const { entries } = matrix;
  const verdict: Column[] = ["Basis", "If broken", "Rule"];
  const sections: Section[] = [
    {
      title: "Steps and rows",
      entries: entries.filter(({ kind }) => kind !== "requirement"),
      columns: ["Step", "Kind", "Subject", "Check", "Table", "Source", ...verdict],
    },
    {
      title: "Quoted requirements",
      entries: entries.filter(({ kind }) => kind === "requirement"),
      columns: ["Source", "Subject", "Step", "Check", ...verdict],
    },
    {
      title: "What packets cannot show",
      entries: beyondPackets(matrix),
      columns: ["Kind", "Step", "Subject", "Source", "Check", "Shown by"],
    },
  ];
  return sections.filter((section) => section.entries.length > 0);
}

function summaryOf(matrices: readonly Matrix[]): string[][] {
  return [
    ["Basis", "Rows", "Can fail", "Meaning"],
    ...rowCountsByBasis(matrices).map(({ basis, rows, canFail }) => [
      basis,
      String(rows),
      String(canFail),
      BASIS_MEANINGS[basis],
    ]),
  ];
}

function textLines({ kind, step, subject, check, source, bases, ifBroken, rules }: Entry): string[] {
  const grounds = [
    kind === "requirement" ? step && `step ${step}` : source,
    bases.length > 0 && `basis: ${bases.join(", ")}`,
    ifBroken && `if broken: ${ifBroken}`,
    rules.join(", "),
  ]
    .filter(Boolean)
    .join("; ");
  if (kind === "row") return [...hanging("    ", `${subject}: ${check}`), ...hanging("        ", grounds)];
  return [
    ...hanging("  ", `${kind === "step" ? `Step ${step}` : source}  ${subject}`),
    ...[check, grounds].filter(Boolean).flatMap((text) => hanging("        ", text)),
  ];
}

function renderText(matrices: readonly Matrix[]): string {
  const tests = matrices.flatMap((matrix) => [
    hanging("", `${matrix.test.id}  ${matrix.test.title} (${basisTag(matrix.test.basis)})`),
    ...sectionsOf(matrix).map(({ title, entries }) => [title, ...entries.flatMap(textLines)]),
  ]);
  const summary = summaryOf(matrices).map(
    ([basis = "", rows = "", canFail = "", meaning = ""]) =>
      `${cell(basis, 14)}${cell(rows, 5, "right")}${cell(canFail, 10, "right")}  ${meaning}`,
  );
  return joinBlocks([...tests, summary]);
}

function renderCsv(matrices: readonly Matrix[]): string {
  const rows = matrices.flatMap(({ test, entries }) =>
    entries.map((entry) => [test.id, ...Object.values(COLUMNS).map((valueOf) => valueOf(entry))]),
  );
  return toCsv([["Test", ...Object.keys(COLUMNS)], ...rows]);
}

function escapeMarkdown(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>|&~$#]/g, "\\$&");
}

function markdownTable([head = [], ...body]: readonly (readonly string[])[]): string[] {
  const line = (cells: readonly string[]): string => `| ${cells.map(escapeMarkdown).join(" | ")} |`;
  return [line(head), `|${"-|".repeat(head.length)}`, ...body.map(line)];
}

function renderMarkdown(matrices: readonly Matrix[]): string {
  const tests = matrices.flatMap((matrix) => [
    [
      `## ${escapeMarkdown(`${matrix.test.id} ${matrix.test.title}`.trim())} (${basisTag(matrix.test.basis)})`,
    ],
    ...sectionsOf(matrix).flatMap(({ title, entries, columns }) => [
      [`### ${title}`],
      markdownTable([columns, ...entries.map((entry) => columns.map((column) => COLUMNS[column](entry)))]),
    ]),
  ]);
  return joinBlocks([["# Traceability matrix"], markdownTable(summaryOf(matrices)), ...tests]);
}

const RENDERERS = { text: renderText, csv: renderCsv, markdown: renderMarkdown };
export type CoverageFormat = keyof typeof RENDERERS;

export function renderCoverage(tests: readonly TestCase[], format: CoverageFormat): string {
  return RENDERERS[format](tests.map(matrixOf));
}
