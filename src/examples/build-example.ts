/**
 * A conforming run of a test case, made from its rules.
 *
 * Each message begins as its protocol's bare outline. The messages are written to a capture, read back as any capture
 * is, and held against their rows. Each broken row then changes its message, and that goes on until none is broken.
 * So guards, references and computed fields mean here just what they mean to the judge.
 */
import { InputError } from "../common/errors.js";
import { unique } from "../common/grouping.js";
import type { Settings } from "../judge/settings.js";
import type { WrittenCapture } from "../network/write/write-capture.js";
import type { Field } from "../protocols/field.js";
import type { McKey } from "../protocols/protection/keyring.js";
import { describePredicate } from "../rules/describe.js";
import { isMandatory, messageLabel, type Step, type TestCase } from "../rules/model.js";
import { formatPath } from "../rules/path.js";
import { Changes } from "./changes.js";
import { planSteps, type Plan } from "./choose-steps.js";
import { compose, type ComposedMessage } from "./compose.js";
import { ExampleKeys } from "./protect.js";
import { breachesOf, captureOf, readBack, recordingOf, type Breach } from "./read-back.js";

/** A value may pass from message to message, one in each round, and a row may have several readings to try. */
const MOST_ROUNDS = 16;

export interface ExampleMessage extends ComposedMessage {
  /** As it decodes from the capture. */
  readonly tree: Field;
}

export interface Example extends WrittenCapture {
  readonly test: TestCase;
  readonly settings: Settings;
  readonly plan: Plan;
  readonly changes: Changes;
  readonly messages: readonly ExampleMessage[];
  readonly keys: readonly Required<McKey>[];
  /** The rows that cannot fail a UE, and that the example does not meet. */
  readonly warnings: readonly string[];
}

function describeBreach({ message: { step }, predicate }: Breach): string {
  const place = step.rows.find((row) => row === predicate)?.place ?? step.place;
  return `${place}: step ${step.id} wants ${formatPath(predicate.path)}: ${describePredicate(predicate)}`;
}

function isAdvisory({ message: { step }, predicate }: Breach): boolean {
  return step.rows.some((row) => row === predicate && !isMandatory(row.basis));
}

/** `wanted` is a step that the example must take. Throws an InputError where the rows leave no message. */
export async function buildExample(test: TestCase, settings: Settings, wanted?: Step): Promise<Example> {
  const plan = planSteps(test, settings, wanted);
  const changes = new Changes();
  for (let round = 1; ; round++) {
    const keys = new ExampleKeys(settings.keyUserId ?? "");
    const composed = compose(plan.messages, {
      seed: test.id,
      keys,
      changesOf: (message) => changes.of(message),
    });
    const capture = captureOf(test, plan, composed);
    const read = readBack(await recordingOf(capture.pcapng, keys), composed, settings);
    const breaches = read.flatMap(breachesOf);
    if (breaches.length > 0 && round < MOST_ROUNDS) {
      for (const breach of breaches) changes.add(breach);
      continue;
    }
    const unmet = breaches.filter((breach) => !isAdvisory(breach)).map(describeBreach);
    for (const { step } of composed.filter((one) => !read.some(({ message }) => message === one)))
      unmet.push(
        `${step.place}: the ${messageLabel(step)} of step ${step.id} belongs to no call or connection of the UE`,
      );
    if (unmet.length > 0)
      throw new InputError(
        `no example of ${test.id} meets all its rows, which may contradict each other: ${unique(unmet).join("; ")}`,
      );
    const messages = read.map(({ message, observed }) => ({ ...message, tree: observed.tree }));
    const warnings = breaches.map((breach) => `${describeBreach(breach)}, which the example does not meet`);
    return { ...capture, test, settings, plan, changes, messages, keys: keys.all, warnings };
  }
}
