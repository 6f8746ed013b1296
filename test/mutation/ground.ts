/** Finds a message on which a row can be broken, makes one where no sample has it, or shows that none can exist. */
import { evaluate, type EvaluationContext } from "../../src/judge/evaluation/evaluate.js";
import type { ObservedMessage } from "../../src/flows/exchange.js";
import { computed } from "../../src/protocols/build-field.js";
import { fieldAt, type Field } from "../../src/protocols/field.js";
import { latin1Of } from "../../src/protocols/spans.js";
import {
  CHUNK_POSITIONS,
  isMandatory,
  isRequestStep,
  type Predicate,
  type MessageStep,
  type Row,
} from "../../src/rules/model.js";
import { isContentPath } from "../../src/rules/path.js";
import { Untaught, type Bench, type BoundStep, type Specimen } from "./bench.js";
import { earlierUse, operandsOf, operandValues, targetOf } from "./break-fact.js";
import { Draft } from "./draft.js";
import { echo } from "./echo.js";
import { fieldsOf, nameOf, removeAll, setValue } from "./edit-fields.js";
import { addPart, insert } from "./insert-fields.js";
import { cutEvenly, takeApart, writeChunks } from "./wire.js";

export interface Ground {
  readonly specimen: Specimen;
  readonly boundStep: BoundStep;
}

const CHUNKS = 3;
/** A chunk's number at each position. Three stands for all higher ones. */
const NUMBERS = { only: [1], first: [1], middle: [2, 3], last: [2, 3] };

function isAboutChunk({ path }: Predicate): boolean {
  return path.message === "self" && ["chunk/position", "chunk/number"].includes(nameOf(path));
}

function chunkContext(bench: Bench, position: string, number: number): EvaluationContext {
  const children = [computed("position", "token", position), computed("number", "number", number)];
  const tree: Field = { name: "msrp", kind: "group", children: [{ name: "chunk", kind: "group", children }] };
  return {
    settings: bench.setup.settings,
    messages: () => [{ tree } as ObservedMessage],
    earlierRequests: () => [],
    clocks: () => [],
  };
}

function takesNoSuchChunk(bench: Bench, step: MessageStep, row: Row): boolean {
  return !(step.chunks ?? CHUNK_POSITIONS)
    .filter((position) => !isContentPath(row.path) || position === "only" || position === "last")
    .flatMap((position) => NUMBERS[position].map((number) => chunkContext(bench, position, number)))
    .some((context) =>
      row.guards.filter(isAboutChunk).every((guard) => evaluate(guard, context).state === "holds"),
    );
}

/** A header's value can repeat only its sender's in the same protocol; a UUID in a body, anyone's. */
function hasNothingToRepeat({ test, steps }: Bench, step: MessageStep, row: Row): boolean {
  const isInLoop = test.steps.some(({ next }, index) => {
    const at = test.steps.indexOf(step);
    return index >= at && next.some((to) => to <= at);
  });
  const earlier = steps.slice(0, steps.indexOf(step)).filter(isRequestStep);
  const isRival = (one: MessageStep) =>
    isContentPath(row.path) || (one.from === step.from && one.protocol === step.protocol);
  return row.check.kind === "fresh" && !isInLoop && !earlier.some(isRival);
}

/** The row passes where the peer's request is not captured, and the peer has no request before this step. */
function hasNothingToCompare({ steps }: Bench, step: MessageStep, row: Row): boolean {
  const earlier = steps.slice(0, steps.indexOf(step)).filter(isRequestStep);
  return (
    row.ifCaptured === true &&
    operandsOf(row.check).every((one) => one.kind === "field" && one.path.message === "peer-request") &&
    earlier.every(({ from }) => from === step.from)
  );
}

/** The SS's row copies a field that the UE fails for sending, and what follows from a fail is not reported. */
function copiesAFail({ steps }: Bench, step: MessageStep, row: Row): boolean {
  const request = steps.find(({ key }) => key === step.answers);
  const isForbidden = ({ path, check }: Predicate) =>
    path.message === "request" &&
    check.kind === "present" &&
    request?.rows.some(
      (one) =>
        nameOf(one.path) === nameOf(path) &&
        one.check.kind === "absent" &&
        one.guards.length === 0 &&
        isMandatory(one.basis),
    );
  return step.from === "SS" && row.check.kind === "same-as" && row.guards.some(isForbidden);
}

/** The reasons, from the rules alone, why no message of a step can break a row. */
export const UNBREAKABLE = {
  "no such chunk": takesNoSuchChunk,
  "nothing to repeat": hasNothingToRepeat,
  "nothing to compare with": hasNothingToCompare,
  "copies a fail": copiesAFail,
};

function suits({ specimen, boundStep }: Ground, row: Row): boolean {
  const draft = new Draft(specimen);
  if (isContentPath(row.path) && boundStep !== boundStep.chunks.at(-1)) return false;
  if (row.check.kind === "fresh" && !earlierUse(targetOf(draft, boundStep, row))) return false;
  return row.guards.every((guard) => draft.state(boundStep, guard) === "holds");
}

function groundsOf(specimens: readonly Specimen[], step: MessageStep): Ground[] {
  return specimens.flatMap((specimen) =>
    specimen.boundSteps
      .filter((boundStep) => boundStep.step === step)
      .map((boundStep) => ({ specimen, boundStep })),
  );
}

function satisfy(draft: Draft, boundStep: BoundStep, predicate: Predicate): void {
  if (draft.state(boundStep, predicate) === "holds") return;
  const target = targetOf(draft, boundStep, predicate);
  const [value] = operandValues(draft, boundStep, predicate.check);
  const { kind } = predicate.check;
  if (kind === "present" || kind === "includes") insert(target, value);
  else if (kind === "absent") removeAll(target);
  else if (kind === "one-of" || kind === "same-as") setValue(target, value);
  else if (kind === "none-of" && nameOf(target) === "transport") setValue(target, "TCP");
  else throw new Untaught(`to satisfy a check of the kind ${kind}`, "ground.ts");
  echo(kind === "none-of" ? { ...target, boundStep: draft.specimen.boundSteps[0] } : target);
}

/** Sends the message in chunks, each with its answer, in the time that its one answer took. */
function splitIntoChunks(draft: Draft, boundStep: BoundStep): void {
  if (!fieldAt(draft.tree(boundStep), "data"))
    insert({ draft, boundStep, segments: [{ name: "data", filters: [] }] });
  const { boundSteps } = draft.specimen;
  const request = draft.line(boundStep);
  const answer = draft.line(
    boundSteps.find((one) => one !== boundStep && draft.resolve(one, "request") === boundStep)!,
  );
  const transaction = boundStep.observed.value("transaction")!;
  const gap = (answer.time - request.time) / (2 * CHUNKS - 1);
  const pairs = Array.from({ length: CHUNKS }, (_, index) =>
    [request, answer].map((line, offset) => ({
      ...line,
      time: request.time + (2 * index + offset) * gap,
      text: line.text.replaceAll(transaction, transaction + index),
    })),
  );
  const chunks = pairs.map(([chunk]) => chunk);
  for (const chunk of chunks.slice(0, -1)) chunk.text = chunk.text.replace(/\$\r\n$/, "+\r\n");
  writeChunks(chunks, cutEvenly(takeApart(request).content, CHUNKS));
  draft.script.lines.splice(boundStep.at, 0, ...pairs.flat());
  draft.script.remove(request, answer);
}

/** Puts a copy of the part, with another value, in an earlier request whose rows do not mention that part. */
function useEarlier(draft: Draft, boundStep: BoundStep, row: Row): void {
  const { boundSteps } = draft.specimen;
  const { segments } = row.path;
  const [part] = draft.fields(boundStep, segments.slice(0, 2));
  const carrier = boundSteps
    .slice(0, boundSteps.indexOf(boundStep))
    .findLast(
      ({ step, observed }) =>
        isRequestStep(step) &&
        observed.value("header/Content-Type/boundary") !== undefined &&
        step.rows.every(({ path }) => path.segments[1]?.name !== part.name),
    );
  if (!carrier) throw new Untaught("where this value could have been used before", "ground.ts");
  const target = { draft, boundStep: carrier, segments };
  addPart(target, part.value!, latin1Of(part.span!));
  setValue(target, fieldsOf(target)[0].value!.replace(/\w/g, "1"));
}

function prepare({ specimen, boundStep }: Ground, row: Row): Promise<Specimen> {
  const draft = new Draft(specimen);
  if (row.check.kind === "fresh") useEarlier(draft, boundStep, row);
  else if (row.guards.some(isAboutChunk)) splitIntoChunks(draft, boundStep);
  else for (const predicate of [...row.guards, row]) satisfy(draft, boundStep, predicate);
  return specimen.bench.specimen(`${specimen.name}, prepared`, draft.script);
}

export async function findGround(samples: readonly Specimen[], step: MessageStep, row: Row): Promise<Ground> {
  const grounds = groundsOf(samples, step);
  if (grounds.length === 0) throw new Error("add a passing sample that takes this step");
  const ready = grounds.find((ground) => suits(ground, row));
  if (ready) return ready;
  const made = groundsOf([await prepare(grounds[0], row)], step).find((ground) => suits(ground, row));
  if (!made) throw new Untaught("to make this row apply", "ground.ts");
  return made;
}
