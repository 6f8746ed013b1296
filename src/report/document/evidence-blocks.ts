/** The last pages: what the verdicts rest on, for a reader who wants to repeat them. */
import { describeCounts } from "../../protocols/collect/counts.js";
import { groupBy, unique } from "../../common/grouping.js";
import type { CaptureReport, PixitValues, Report, UsedInput } from "../../result/report.js";
import { OUR_FIGURE } from "../../judge/settings.js";
import { describeOpening, describeOrigin } from "../sign-in.js";
import {
  counted,
  describeFrames,
  describeOtherTraffic,
  describeTimerSettings,
  describeTouched,
  formatTime,
  HEALTHY,
} from "../wording.js";
import { code, heading, keyValues, lines, muted, paragraph, strong, table, titled } from "./blocks.js";
import { keyBlocks } from "./key-blocks.js";
import type { Block, Row, Text } from "./model.js";
import { inlinesOf } from "./presentation.js";
import { runLabel } from "./run-blocks.js";

function otherTraffic(report: Report): Block[] {
  const rows = report.otherTraffic.map(({ capture, ue, frames, time, description, nearestTest = "" }) => ({
    cells: [
      lines([capture, muted(`${formatTime(time)}, ${describeFrames(frames)}`)]),
      ue,
      description,
      nearestTest,
    ],
  }));
  return rows.length === 0
    ? [paragraph("No MCData traffic was found outside a run.")]
    : table({ Capture: 34, UE: 16, "MCData traffic that belongs to no run": 38, "Nearest test": 12 }, rows);
}

function healthText({ error, health }: CaptureReport): Text {
  if (error !== undefined) return [strong("NOT READ: "), error];
  if (health.length === 0) return HEALTHY;
  return lines(
    health.map((entry) => [
      strong(entry.kind),
      entry.frames.length === 0 ? "" : `, ${describeFrames(entry.frames)}`,
      `: ${entry.detail.replace(/\.?$/, ".")} ${describeTouched(entry)}`,
    ]),
  );
}

function captureRow(capture: CaptureReport): Row {
  const { name, start, end, files, messages, error, health } = capture;
  const frames = files.reduce((sum, file) => sum + file.frames, 0);
  const content = [
    `${counted(frames, "frame")}; ${describeCounts(messages)}`,
    ...(start && end ? [`from ${formatTime(start)}`, `to ${formatTime(end)}`] : []),
  ];
  return {
    cells: [name, error === undefined ? lines(content) : "", healthText(capture)],
    passed: error === undefined && health.length === 0,
  };
}

function openings({ captures }: Report): Block[] {
  const rows = captures.flatMap(({ name, openings = [] }) =>
    openings.length === 0 ? [] : { cells: [name, lines(openings.map(describeOpening))], passed: true },
  );
  return table({ Capture: 28, "How it was opened": 72 }, rows);
}

function signInValues({ captures }: Report): Block[] {
  const rows = captures.flatMap(({ name: capture, signInValues = [] }) =>
    signInValues.map((one) => ({
      cells: [
        one.name,
        code(one.value),
        `${captures.length > 1 ? `${capture}: ` : ""}${describeOrigin(one)}`,
      ],
      passed: one.contradicts === undefined,
    })),
  );
  return table({ Parameter: 32, Value: 38, Origin: 30 }, rows);
}

function errata(report: Report): Block[] {
  const uses = report.runs.flatMap(({ steps }, index) =>
    steps.flatMap(({ id, findings }) =>
      findings.map(({ erratum }) => ({ erratum, step: id, label: runLabel(index) })),
    ),
  );
  const usesByErratum = groupBy(uses, ({ erratum }) => erratum);
  const rows = report.errata.map(({ id, text }) => {
    const places = [...groupBy(usesByErratum.get(id) ?? [], ({ label }) => label)].map(
      ([label, same]) => `${label} step ${unique(same.map(({ step }) => step)).join(", ")}`,
    );
    return { cells: [id, text, places.join("; ")] };
  });
  if (rows.length === 0) return [paragraph("None.")];
  return [
    paragraph(
      "These are this tool's readings of places where the specifications disagree or are silent. They are not 3GPP's errata.",
    ),
    ...table({ Id: 6, Reading: 68, "Applied at": 26 }, rows),
  ];
}

function pixitTables(given: PixitValues): Block[] {
  const values = Object.entries(given.pixit).map(([name, value]) => ({ cells: [name, code(value)] }));
  const timers = given.timers.map(({ name, value, origin }) => ({
    cells: [name, value, origin === OUR_FIGURE ? "This tool's own figure, not the specification's" : origin],
  }));
  return [
    ...table({ "PIXIT parameter": 35, Value: 65 }, values),
    ...table({ Timer: 15, Value: 20, Origin: 65 }, timers),
  ];
}

/** One set of tables for each set of values, where the captures of a batch differ. */
function pixitBlocks({ captures, parameters: given }: Report): Block[] {
  const groups = [...groupBy(captures, (capture) => JSON.stringify(capture.parameters ?? null)).values()];
  return groups.flatMap((same) => [
    ...(groups.length > 1 ? [paragraph(`For ${same.map(({ name }) => name).join(", ")}:`)] : []),
    ...pixitTables(same[0]?.parameters ?? given),
  ]);
}

function parameters(report: Report): Block[] {
  const given = report.parameters;
  const pixit = given.draft ? "A draft: the rows that use its values are unchecked" : "Given";
  return [
    keyValues({
      "Test case": given.test ?? "Recognised from the traffic",
      UE: given.ue ?? "Recognised from the traffic",
      "PIXIT file": given.pixitFile ? pixit : "Not given",
      Observations: given.observationsFile ? "Given" : "Not given",
      "Keys file": given.keys ? "Given; its keys are not reported" : "Not given",
      "TLS key log": given.keylog ? "Given; its secrets are not reported" : "Not given",
    }),
    ...pixitBlocks(report),
  ];
}

const INPUT_NAMES = {
  pixit: "PIXIT",
  observations: "Observations",
  keys: "Keys",
  keylog: "Key log",
} as const;

function inputsOf({ inputs, pixitFile, observationsFile }: Report["parameters"]): readonly UsedInput[] {
  return (
    inputs ?? [
      ...(pixitFile ? [{ kind: "pixit", ...pixitFile } as const] : []),
      ...(observationsFile ? [{ kind: "observations", ...observationsFile } as const] : []),
    ]
  );
}

function digests({ captures, parameters: given, rules }: Report, withRuleFiles: boolean): Block[] {
  const row = (kind: string, name: string, sha256?: string): Row => ({
    cells: [kind, name, sha256 === undefined ? muted("not reported") : code(sha256)],
  });
  return table({ Input: 12, File: 35, "SHA-256": 53 }, [
    ...captures.flatMap(({ files }) =>
      files.map(({ path, size, sha256 }) => row("Capture", `${path} (${counted(size, "byte")})`, sha256)),
    ),
    ...inputsOf(given).map(({ kind, path, sha256 }) => row(INPUT_NAMES[kind], path, sha256)),
    row("Rules", `All ${counted(rules.files.length, "file")}`, rules.sha256),
    ...(withRuleFiles ? rules.files : []).map(({ origin, path, sha256 }) =>
      row("Rule file", `${origin}/${path}`, sha256),
    ),
  ]);
}

/** The same in a few lines, for a report without its annex. */
export function briefEvidenceBlocks(report: Report): Block[] {
  const { captures, otherTraffic: other, errata: applied, parameters: given, tool } = report;
  const opened = captures.length === 1 ? (captures[0]?.openings ?? []).map(describeOpening) : [];
  const troubled = captures.filter(({ error, health }) => error !== undefined || health.length > 0);
  return [
    heading(1, "Basis of the verdicts", "basis"),
    keyValues({
      Tool: `${tool.name} ${tool.version}`,
      "Test case": given.test && `Judged as ${given.test}, as was asked`,
      "Capture health":
        troubled.length === 0
          ? HEALTHY
          : lines(troubled.map((one) => [`${one.name}: `, ...inlinesOf(healthText(one))])),
      "Other traffic":
        other.length === 0
          ? undefined
          : lines(other.map((one) => `${one.capture}, ${describeOtherTraffic(one)}`)),
      Opened: opened.length === 0 ? undefined : lines(opened),
      Timers: lines(unique(captures.map((one) => describeTimerSettings(one.parameters ?? given)))),
      "Errata applied":
        applied.length === 0
          ? undefined
          : `${applied.map(({ id }) => id).join(", ")}: this tool's readings, not 3GPP's errata`,
      "In full":
        "The attached report.json has every row that was checked, the parameters and the errata. With --annex they are printed too.",
    }),
    ...digests(report, false),
    ...keyBlocks(),
  ];
}

export function evidenceBlocks(report: Report, jsonSha256: string): Block[] {
  const health = table({ Capture: 28, Content: 28, Health: 44 }, report.captures.map(captureRow));
  const tool = keyValues({
    Version: `${report.tool.name} ${report.tool.version}`,
    "JSON report": lines([`${report.format}, with the SHA-256`, code(jsonSha256)]),
  });
  return [
    { ...heading(1, "Basis of the verdicts", "basis"), startsPage: report.runs.length > 0 },
    ...keyBlocks(),
    ...titled(
      heading(2, "Other traffic", "other-traffic"),
      otherTraffic(report),
      report.otherTraffic.length === 0,
    ),
    ...titled(heading(2, "Capture health", "health"), health),
    ...titled(heading(2, "Encryption", "encryption"), openings(report), true),
    ...titled(heading(2, "Values from the sign-in", "sign-in-values"), signInValues(report)),
    ...titled(heading(2, "Errata applied", "errata"), errata(report)),
    ...titled(heading(2, "Parameters", "parameters"), parameters(report)),
    ...titled(heading(2, "Digests", "digests"), digests(report, true)),
    ...titled(heading(2, "Tool", "tool"), [tool]),
  ];
}
