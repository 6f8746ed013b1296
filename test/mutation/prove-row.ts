/** Breaks one row in an example, and holds the judge's answer against the table of verdicts. */
import type { Example } from "../../src/examples/build-example.js";
import { mend } from "../../src/examples/mend.js";
import { breachesOf } from "../../src/examples/read-back.js";
import { evaluate, evaluateRow } from "../../src/judge/evaluation/evaluate.js";
import { judgeCapture } from "../../src/judge/judge-capture.js";
import { Settings } from "../../src/judge/settings.js";
import type { Run } from "../../src/result/report.js";
import {
  isMandatory,
  type MessageStep,
  type Row,
  type RuleSet,
  type TestCase,
} from "../../src/rules/model.js";
import { formatPath } from "../../src/rules/path.js";
import { editsAgainst, removal } from "./break-row.js";
import { exampleWith, mutantOf, type Edit, type Mutant } from "./mutant.js";

const MOST_EDITS = 5;
const MOST_READY_PLACES = 6;

export interface Place {
  readonly rules: RuleSet;
  readonly test: TestCase;
  readonly step: MessageStep;
  readonly row: Row;
}

/** No mutant could be made, which says nothing of the judge. */
export class NotBroken extends Error {}

export function describeRun({ wireVerdict, steps }: Run): string {
  const findings = steps.flatMap(({ id, findings }) =>
    findings
      .filter(({ severity }) => severity !== "note")
      .map(({ severity, message }) => `${id} ${severity}: ${message}`),
  );
  return `the run is ${wireVerdict} [${findings.join("; ")}]`;
}

function ownMessage({ messages }: Mutant, step: MessageStep) {
  return messages.findLast(({ message }) => message.step === step);
}

/** Makes the row's guards hold, and then edits until it is broken. A message that no longer reads counts as broken. */
async function breakRow(example: Example, { step, row }: Place, isRemoved: boolean) {
  let edits: Edit[] = [];
  let isEdited = false;
  let mutant = await mutantOf(example, edits);
  const stateIn = (one: Mutant) => {
    const read = ownMessage(one, step);
    const outcome = read && evaluateRow(row, read.context.evaluation);
    return JSON.stringify([
      outcome?.state,
      outcome?.state === "holds" && outcome.alternative?.check,
      read?.observed.message.raw.bytes.toString("latin1"),
    ]);
  };
  for (let count = 0; count <= MOST_EDITS; count++) {
    const read = ownMessage(mutant, step);
    if (!read) return { mutant, edits };
    if (!read.rows.includes(row)) throw new NotBroken("the step takes no such chunk");
    const guard = row.guards.find((one) => evaluate(one, read.context.evaluation).state !== "holds");
    const state = guard ? undefined : evaluateRow(row, read.context.evaluation)?.state;
    if (state === "broken" || (isEdited && state !== "holds")) return { mutant, edits };
    if (!guard && state !== "holds") break;
    const mending = guard && mend(guard, { ...read.context, attempt: 0 });
    if (guard && !mending) break;
    const { index } = read.message;
    const gone = removal(row.path.segments);
    const choices = mending
      ? [{ index: mending.message.index, early: mending.change }]
      : isRemoved
        ? [{ index, early: gone, late: gone }]
        : editsAgainst(row, read, mutant.messages);
    const before = edits;
    for (const edit of choices) {
      const next = await mutantOf(example, [...edits, edit]).catch(() => undefined);
      if (!next || (!mending && stateIn(next) === stateIn(mutant))) continue;
      [edits, mutant] = [[...edits, edit], next];
      isEdited = !mending;
      break;
    }
    if (edits === before) break;
  }
  throw new NotBroken("no edit breaks it");
}

/** Later messages copy a changed value wherever their rows say so, as a real peer would. */
async function withEcho(example: Example, mutant: Mutant, edits: readonly Edit[]): Promise<Mutant> {
  const last = Math.max(...edits.map(({ index }) => index));
  const echoes = mutant.messages
    .flatMap((read) => (read.message.index > last ? breachesOf(read) : []))
    .flatMap(({ predicate, context }) => {
      const mending = mend(predicate, { ...context, attempt: 0 });
      return mending && mending.message.index > last
        ? [{ index: mending.message.index, early: mending.change }]
        : [];
    });
  return echoes.length === 0 ? mutant : mutantOf(example, [...edits, ...echoes]).catch(() => mutant);
}

function severityOf({ step, row }: Place) {
  if (!isMandatory(row.basis)) return "warning";
  if (step.from === "UE") return "fail";
  return row.stimulus ? "inconclusive" : "warning";
}

function complaint(place: Place, run: Run): string | undefined {
  const { step, row } = place;
  const severity = severityOf(place);
  const own = run.steps.filter(({ id }) => id === step.id);
  const isReported = own.some(({ rows }) =>
    rows.some(
      ({ rule, path, result }) => rule === row.place && path === formatPath(row.path) && result === severity,
    ),
  );
  // Some fields cannot be wrong without making the message malformed, or another message.
  const isMalformed = own.some(({ findings }) =>
    findings.some(
      ({ code, severity }) =>
        ["malformed", "wrong-message", "authentication"].includes(code) &&
        severity !== "note" &&
        severity !== "warning",
    ),
  );
  if (!isReported && !isMalformed) return `the row's finding is not there as ${severity}`;
  if (severity !== "warning" && run.wireVerdict !== severity) return `the run should be ${severity}`;
  // A later message that copies a malformed value is malformed too.
  const isEcho = (code: string) => isMalformed && code === "malformed";
  const others = run.steps.filter(
    ({ id, findings }) =>
      id !== step.id && findings.some(({ severity, code }) => severity === "fail" && !isEcho(code)),
  );
  return others.length > 0 ? "another step fails" : undefined;
}

/** Of places that need preparing, the first, the last and the middle one stand for all. */
async function* likeliest(places: readonly Place[]): AsyncGenerator<Place> {
  const tried = new Set<Place>();
  for (const place of places) {
    const { step, test, rules, row } = place;
    const example = await exampleWith(step, test, rules).catch(() => undefined);
    const read = example && ownMessage(await mutantOf(example, []), step);
    if (!read?.rows.includes(row) || evaluateRow(row, read.context.evaluation)?.state !== "holds") continue;
    yield place;
    if (tried.add(place).size === MOST_READY_PLACES) break;
  }
  const spread = new Set([places[0], places.at(-1)!, places[places.length >> 1]]);
  yield* [...spread].filter((place) => !tried.has(place));
}

/** A row that several steps share need be caught at only one of them. */
export async function proveSomewhere(places: readonly Place[], how: "violated" | "removed"): Promise<void> {
  const errors: Error[] = [];
  for await (const place of likeliest(places)) {
    try {
      return await proveRow(place, how);
    } catch (error) {
      errors.push(
        Object.assign(error as Error, {
          message: `${place.test.id} step ${place.step.key}: ${(error as Error).message}`,
        }),
      );
    }
  }
  throw errors.find((error) => !(error instanceof NotBroken)) ?? errors[0];
}

/** Throws where the mutant survives, or gets another verdict than it should. `judged` stands in for the step. */
export async function proveRow(
  place: Place,
  how: "violated" | "removed",
  judged: MessageStep = place.step,
): Promise<void> {
  const { rules, step } = place;
  const example = await exampleWith(step, place.test, rules);
  const { mutant, edits } = await breakRow(example, place, how === "removed");
  const test =
    judged === step
      ? place.test
      : { ...place.test, steps: place.test.steps.map((one) => (one === step ? judged : one)) };
  const settings = new Settings({ ...rules, tests: [test] }, example.settings.pixit);
  const judge = ({ recording }: Mutant) =>
    judgeCapture(recording, settings, { test, ue: "192.0.2.10" }).runs[0];
  let run = judge(mutant);
  if (complaint(place, run) !== undefined) run = judge(await withEcho(example, mutant, edits));
  const cause = complaint(place, run);
  if (cause !== undefined) throw new Error(`${cause}, and ${describeRun(run)}`);
}
