/** The campaign report's results. */
import { basisTag, isPreTest } from "../../report/basis.js";
import { groupBy, unique } from "../../common/grouping.js";
import { shortenValue } from "../../common/printable.js";
import { code, heading, lines, muted, paragraph, strong, table } from "../../report/document/blocks.js";
import type { Block, Inline, Row, Text } from "../../report/document/model.js";
import { counted, describeFrames, formatTime, shortfallsOf, VERDICT_WORDS } from "../../report/wording.js";
import type { IndexedWaiver, SetAside } from "../format/dossier-index.js";
import { hasExpired } from "../../judge/verdict/waivers.js";
import { RUN_FILES } from "../format/layout.js";
import {
  disagrees,
  type Attempt,
  type Contents,
  type Occurrence,
  type Results,
  type TestResult,
} from "./results.js";

const MOST_VALUES_SHOWN = 3;

function attemptLink({ test, attempt, folder }: Attempt): Inline {
  return { text: `${test} #${attempt}`, file: `${folder}/${RUN_FILES.html}` };
}

function numbers(attempts: readonly Attempt[]): string {
  return attempts.map(({ attempt }) => `#${attempt}`).join(", ");
}

/** A table under a heading. Its note comes last, so that no page ends between the heading and the table. */
function chapter(
  title: string,
  anchor: string,
  note: string,
  body: readonly Block[],
  ifEmpty?: string,
): Block[] {
  if (body.length > 0) return [heading(1, title, anchor), ...body, paragraph(muted(note))];
  return ifEmpty === undefined ? [] : [heading(1, title, anchor), paragraph(ifEmpty)];
}

function shortfall({ run }: Attempt): string[] {
  return shortfallsOf(run);
}

export function describeDecision({ state, by, date, reason }: SetAside, replacement = ""): string {
  return `${state === "voided" ? "Voided" : `Superseded${replacement}`}, decided by ${by} on ${date}: ${reason}`;
}

export function describeSetAside({ setAside }: Attempt, { attempts }: Results): string[] {
  const later = attempts.find(({ folder }) => folder === setAside?.replacement);
  return setAside ? [describeDecision(setAside, later && ` by #${later.attempt}`)] : [];
}

export function setAsideBlocks({ captures }: Contents, results: Results): Block[] {
  const ofRuns = results.attempts
    .filter(({ setAside }) => setAside)
    .map((attempt): Row => ({
      cells: [
        attemptLink(attempt),
        { mark: attempt.run.verdict },
        lines([attempt.run.capture, ...shortfall(attempt)]),
        lines(describeSetAside(attempt, results)),
      ],
    }));
  const ofCaptures = captures.flatMap(({ name, setAside }): Row[] =>
    setAside ? [{ cells: ["", "no run", name, describeDecision(setAside)] }] : [],
  );
  return chapter(
    "Attempts that do not count",
    "set-aside",
    "The laboratory set these aside. They are left out of the verdicts, and their reports and evidence are enclosed.",
    table({ Attempt: 11, Verdict: 14, Capture: 37, Decision: 38 }, [...ofRuns, ...ofCaptures]),
  );
}

export function disagreementBlocks({ attempts }: Results): Block[] {
  const rows = attempts.filter(disagrees).map((attempt): Row => {
    const reasons = shortfall(attempt);
    return {
      cells: [
        attemptLink(attempt),
        { mark: attempt.run.verdict },
        { mark: attempt.simulatorVerdict ?? "none" },
        attempt.run.capture,
        reasons.length === 0 ? "Every check on the path taken passed" : lines(reasons),
      ],
    };
  });
  return chapter(
    "Disagreements with the simulator",
    "disagreements",
    "The simulator gave these runs another verdict. Each needs a review before the report is relied on.",
    table({ Attempt: 12, Computed: 14, Simulator: 14, Capture: 32, "Computed because": 28 }, rows),
  );
}

function observationsOn({ title, selected, attempts, purposes }: TestResult): string[] {
  if (title === undefined) return ["The rules do not hold this test case"];
  if (attempts.length === 0) return ["No capture holds a run of it"];
  const byVerdict = [
    ...groupBy(attempts, ({ run, setAside }) =>
      setAside ? `${VERDICT_WORDS[run.verdict]}, ${setAside.state}` : run.verdict,
    ),
  ];
  const untaken = purposes.filter(({ verdict }) => verdict === "not-taken").map(({ id }) => id);
  const those = (lead: string, chosen: readonly Attempt[]): string[] =>
    chosen.length === 0 ? [] : [`${lead} ${numbers(chosen)}`];
  return [
    ...(attempts.length > 1 || attempts[0]?.setAside
      ? [byVerdict.map(([verdict, same]) => `${numbers(same)} ${verdict}`).join("; ")]
      : attempts.flatMap(shortfall)),
    ...(untaken.length > 0 ? [`No run took the branch of TP ${untaken.join(", ")}`] : []),
    ...those("The simulator disagrees on", attempts.filter(disagrees)),
    ...those(
      "A waiver applies to",
      attempts.filter(({ waivers }) => waivers.length > 0),
    ),
    ...(selected ? [] : ["Run without being selected"]),
  ];
}

function testTable(tests: readonly TestResult[]): Block[] {
  const rows = tests.map((test): Row => ({
    cells: [
      lines([
        [strong(test.id), ` ${test.title ?? ""}`],
        ...(test.basis ? [muted(basisTag(test.basis))] : []),
      ]),
      test.selected ? "yes" : "no",
      test.attempts.length === 0 ? "no" : `yes (${test.attempts.length})`,
      { mark: test.verdict },
      lines(observationsOn(test)),
    ],
    passed: test.verdict === "pass" && test.attempts.every(({ run }) => run.verdict !== "fail"),
  }));
  return table({ "Test case": 34, Selected: 9, Run: 8, Verdict: 14, Observations: 35 }, rows);
}

export function testBlocks({ tests }: Results): Block[] {
  return [
    ...chapter(
      "Test cases",
      "test-cases",
      "In the form of ISO/IEC 9646-5. A test case takes the worst verdict of the attempts that count. Attempts are numbered by time.",
      testTable(tests.filter(({ basis }) => !isPreTest(basis))),
      `No ${tests.length === 0 ? "" : "conformance "}test case was selected, and none was run.`,
    ),
    ...chapter(
      "Pre-test results",
      "pre-tests",
      "These are no conformance verdicts, and they do not enter this report's verdict. The specification's steps were not at hand. " +
        'The basis "purposes" means that the published test purposes were, and "assumed" that only a counterpart test case was.',
      testTable(tests.filter(({ basis }) => isPreTest(basis))),
    ),
  ];
}

function attemptBlocks({ attempts, tests }: Results): Block[] {
  const preTests = new Set(tests.filter(({ basis }) => isPreTest(basis)).map(({ id }) => id));
  const rows = attempts.map((attempt): Row => {
    const { run, simulatorVerdict, waivers, folder } = attempt;
    const when = [run.ue && `UE ${run.ue}`, run.start && formatTime(run.start)].filter(Boolean).join(", ");
    return {
      cells: [
        attemptLink(attempt),
        lines([
          { mark: run.verdict },
          ...(waivers.length > 0 ? [muted(`with ${counted(waivers.length, "waiver")}`)] : []),
          ...(attempt.setAside ? [strong(attempt.setAside.state)] : []),
          ...(preTests.has(attempt.test) ? [muted("pre-test")] : []),
        ]),
        simulatorVerdict ? { mark: simulatorVerdict } : muted("not given"),
        lines([`${run.capture}, run ${run.number}`, muted(when), muted(`${folder}/`)]),
        lines(shortfall(attempt)),
      ],
      passed: run.verdict === "pass",
    };
  });
  return chapter(
    "Every attempt",
    "attempts",
    "Each attempt has a folder with its own report and its evidence capture.",
    table({ Attempt: 11, Verdict: 14, Simulator: 14, "Capture and folder": 41, Remarks: 20 }, rows),
  );
}

function purposeBlocks({ tests }: Results): Block[] {
  const rows = tests.flatMap(({ id: test, basis, purposes }) =>
    purposes.map(({ id, text, verdict, byAttempt }): Row => {
      const taken = byAttempt.filter((one) => one.verdict !== "not-taken");
      const shown = [...groupBy(taken, (one) => one.verdict)].map(([mark, same]): Text => [
        { mark },
        ` ${numbers(same.map(({ attempt }) => attempt))}`,
      ]);
      return {
        cells: [
          `${test} TP ${id}`,
          isPreTest(basis) ? [text, muted(` (${basisTag(basis)})`)] : text,
          { mark: verdict },
          lines(shown),
        ],
        passed: verdict === "pass",
      };
    }),
  );
  return chapter(
    "Test purposes",
    "purposes",
    "A test purpose (TP) takes its worst verdict over the attempts that took its branch.",
    table({ Purpose: 13, "What it shows": 52, Verdict: 14, "By attempt": 21 }, rows),
  );
}

function causeRow(occurrences: readonly Occurrence[]): Row[] {
  const [first] = occurrences;
  if (!first) return [];
  const { severity, message, path, code: kind, source } = first.finding;
  const values = (name: "expected" | "actual", label: string): Text[] => {
    const all = unique(occurrences.flatMap(({ finding }) => finding[name] ?? []));
    const shown = all
      .slice(0, MOST_VALUES_SHOWN)
      .map((value): Text => [muted(label), code(shortenValue(value))]);
    return all.length > MOST_VALUES_SHOWN
      ? [...shown, muted(`and ${all.length - MOST_VALUES_SHOWN} more`)]
      : shown;
  };
  const places = occurrences.map(({ attempt, step, finding: { frame }, waivers }): Text => [
    attemptLink(attempt),
    ` step ${step}${frame === undefined ? "" : `, frame ${frame}`}`,
    ...(waivers.length > 0 ? [strong(" (waiver)")] : []),
    ...(attempt.setAside ? [strong(` (${attempt.setAside.state})`)] : []),
  ]);
  const cause = [
    strong(message),
    code(path ?? kind),
    ...values("expected", "Expected: "),
    ...values("actual", "Actual: "),
  ];
  return [
    { cells: [{ mark: severity }, lines([...cause, ...(source ? [muted(source)] : [])]), lines(places)] },
  ];
}

function waiverRow(waiver: IndexedWaiver, { attempts }: Results, issued: string): Row {
  const { test, step, finding, accepts, by, date, reason, expires } = waiver;
  const idle = hasExpired(waiver, issued.slice(0, 10)) ? "Expired" : "Unused: no such finding";
  const covered = attempts.filter(({ waivers }) => waivers.includes(waiver));
  const verdicts = covered.map((attempt): Text => [attemptLink(attempt), " ", { mark: attempt.run.verdict }]);
  return {
    cells: [
      lines([
        `${test} step ${step}`,
        code(finding),
        ...(accepts === undefined ? [] : [[muted("Accepts: "), code(accepts)]]),
      ]),
      covered.length === 0 ? strong(idle) : lines(verdicts),
      lines([by, expires === undefined ? date : `${date}, until ${expires}`]),
      reason,
    ],
  };
}

function strayRows({ captures }: Contents): Row[] {
  return captures.flatMap(({ name, error, runs, otherTraffic }): Row[] => {
    if (error !== undefined)
      return [{ cells: [name, [strong("Unreadable, and not enclosed. "), error], ""] }];
    if (runs.length + otherTraffic.length === 0)
      return [{ cells: [name, "No test case was recognised", ""] }];
    return otherTraffic.map(({ ue, description, frames, nearestTest = "" }) => ({
      cells: [name, lines([description, muted(`UE ${ue}, ${describeFrames(frames)}`)]), nearestTest],
    }));
  });
}

export function resultBlocks(contents: Contents, results: Results): Block[] {
  return [
    ...attemptBlocks(results),
    ...purposeBlocks(results),
    ...chapter(
      "Findings by cause",
      "findings",
      "Each cause is listed once, with every place where it shows. Frame numbers are those of the original capture.",
      table({ Severity: 14, Cause: 58, Where: 28 }, results.causes.flatMap(causeRow)),
      "There are no findings.",
    ),
    ...chapter(
      "Waivers",
      "waivers",
      "A waiver records a decision about a finding. It changes no verdict in this report.",
      table(
        { Finding: 28, "Computed verdict": 22, "Granted by, on": 20, Reason: 30 },
        contents.waivers.map((waiver) => waiverRow(waiver, results, contents.issued)),
      ),
    ),
    ...chapter(
      "Traffic of no run",
      "other-traffic",
      "MCData traffic that belongs to no run, and captures that gave none.",
      table({ Capture: 30, "What it holds": 56, "Nearest test": 14 }, strayRows(contents)),
      "Every capture gave a run, and no MCData traffic was found outside the runs.",
    ),
  ];
}
