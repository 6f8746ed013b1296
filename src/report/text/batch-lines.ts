/** A batch in brief: one line for each run, by test case, and then each fault once. */
import { basisTag } from "../basis.js";
import { groupBy, unique } from "../../common/grouping.js";
import { printable } from "../../common/printable.js";
import { compareNames } from "../../common/sorted.js";
import type { Finding, OtherTraffic, Run } from "../../result/report.js";
import { groupByCause } from "../causes.js";
import { counted, describeWaived, describeWaiver, shortfallsOf, VERDICT_WORDS } from "../wording.js";
import { cell, clip, hanging, PAGE_WIDTH, type Paint } from "./layout.js";
import { COLOURS } from "./timeline.js";

const WORD_WIDTH = 14;
const LEAD_WIDTH = 2 + WORD_WIDTH;
const MOST_PLACES = 6;
const MOST_VALUES = 3;

/** With its number only where its capture has several runs of the test. */
function runNames(runs: readonly Run[]): Map<Run, string> {
  const groups = groupBy(runs, ({ test, capture }) => `${test} ${capture}`);
  return new Map(
    [...groups.values()].flatMap((same) =>
      same.map((run) => [run, same.length > 1 ? `${run.capture} run ${run.number}` : run.capture] as const),
    ),
  );
}

function testHeading(test: string, run: Run | undefined, paint: Paint): string {
  const tag = `  (${basisTag(run?.basis)})`;
  return paint("bold", clip(`${test}  ${run?.title ?? ""}`, PAGE_WIDTH - tag.length)) + tag;
}

/** With `wireOnly` each line gives the verdict that the exit code follows. */
export function runListBlocks(runs: readonly Run[], paint: Paint, wireOnly = false): string[][] {
  const names = runNames(runs);
  const line = (run: Run): string => {
    const remarks = [...shortfallsOf(run), ...describeWaived(run)].join("; ");
    const verdict = wireOnly ? run.wireVerdict : run.verdict;
    const word = paint(COLOURS[verdict], cell(VERDICT_WORDS[verdict], WORD_WIDTH));
    return `  ${word}${printable(names.get(run) ?? "")}  ${paint("dim", printable(remarks))}`.trimEnd();
  };
  return [...groupBy(runs, ({ test }) => test)]
    .sort(([a], [b]) => compareNames(a, b))
    .map(([test, own]) => [testHeading(test, own[0], paint), ...own.map(line)]);
}

function firstFew(texts: readonly string[], most: number): string[] {
  return texts.length > most + 1 ? [...texts.slice(0, most), `and ${texts.length - most} more`] : [...texts];
}

interface Place {
  readonly where: string;
  readonly finding: Finding;
}

function causeLines(places: readonly Place[], paint: Paint): string[] {
  const [first] = places;
  if (!first) return [];
  const { severity, message, path, code, source } = first.finding;
  const isGrave = severity === "fail" || severity === "inconclusive";
  const detail = (name: string, text: string): string[] =>
    text === "" ? [] : hanging(cell(`    ${name}`, LEAD_WIDTH), text);
  const values = (name: "expected" | "actual"): string =>
    firstFew(unique(places.flatMap(({ finding }) => finding[name] ?? [])), MOST_VALUES).join(" | ");
  const waivers = unique(places.flatMap(({ finding: { waiver } }) => (waiver ? describeWaiver(waiver) : [])));
  const word = paint(COLOURS[severity], cell(isGrave ? severity.toUpperCase() : severity, WORD_WIDTH));
  return [
    ...hanging(`  ${word}`, message, LEAD_WIDTH),
    ...(severity === "fail"
      ? [
          ...detail(path === undefined ? "code" : "field", [path ?? code, source ?? []].flat().join(", ")),
          ...detail("expected", values("expected")),
          ...detail("actual", values("actual")),
        ]
      : []),
    ...detail("in", firstFew(unique(places.map(({ where }) => where)), MOST_PLACES).join(", ")),
    ...waivers.flatMap((text) => detail("waived", text)),
  ];
}

export function faultLines(runs: readonly Run[], paint: Paint): string[] {
  const names = runNames(runs);
  const occurrences = runs.flatMap((run) =>
    run.steps.flatMap(({ id: step, findings }) =>
      findings.map((finding) => {
        const where = `${names.get(run) ?? ""} step ${step}${finding.waiver ? " (waived)" : ""}`;
        // A missing PIXIT value is one cause, however many rows need it.
        const cause = finding.severity === "unchecked" ? { path: finding.message, source: undefined } : {};
        return { test: run.test, step, where, finding: { ...finding, ...cause } };
      }),
    ),
  );
  const lines = groupByCause(occurrences).flatMap((places) => causeLines(places, paint));
  return lines.length === 0 ? [] : [paint("bold", "Faults by cause"), ...lines];
}

export function otherTrafficInBrief(traffic: readonly OtherTraffic[]): string[] {
  return [...groupBy(traffic, ({ capture }) => capture)].map(([capture, own]) => {
    const nearest = unique(own.flatMap(({ nearestTest }) => nearestTest ?? [])).join(", ");
    return `${capture}: ${counted(own.length, "exchange")}${nearest === "" ? "" : `, nearest to ${nearest}`}`;
  });
}
