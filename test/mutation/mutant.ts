/** An example with faults put in. It is encoded anew, so lengths, encryption and signatures stay true. */
import { buildExample, type Example } from "../../src/examples/build-example.js";
import { compose } from "../../src/examples/compose.js";
import type { Draft } from "../../src/examples/draft.js";
import { exampleSettings } from "../../src/examples/example-inputs.js";
import type { Change } from "../../src/examples/mend.js";
import type { Scene } from "../../src/examples/outlines/outline.js";
import { ExampleKeys } from "../../src/examples/protect.js";
import { captureOf, readBack, recordingOf } from "../../src/examples/read-back.js";
import { NO_PIXIT } from "../../src/judge/settings.js";
import { encodeMessage } from "../../src/protocols/encode.js";
import type { Sender } from "../../src/protocols/fields/field-values.js";
import type { MessageStep, RuleSet, TestCase } from "../../src/rules/model.js";

/** A change to the message at `index`. */
export interface Edit {
  readonly index: number;
  /** Made before the draft's missing fields are filled in. */
  readonly early?: Change;
  /** Made just before it is encoded. */
  readonly late?: Change;
  /** Made to its octets, one character for each. */
  readonly text?: (sent: string) => string;
}

const examples = new Map<TestCase, Example[]>();
const refusals = new Map<MessageStep, unknown>();

export async function exampleWith(step: MessageStep, test: TestCase, rules: RuleSet): Promise<Example> {
  const built = examples.get(test) ?? [];
  const known = built.find(({ plan }) => plan.steps.includes(step));
  if (known) return known;
  if (refusals.has(step)) throw refusals.get(step);
  const example = await buildExample(test, exampleSettings(test, rules, NO_PIXIT), step).catch((error) => {
    refusals.set(step, error);
    throw error;
  });
  examples.set(test, [...built, example]);
  return example;
}

async function readEdited({ test, plan, changes, settings }: Example, edits: readonly Edit[]) {
  const editsOf = (index: number) => edits.filter((edit) => edit.index === index);
  const encode = (draft: Draft, scene: Scene, sender: Sender) => {
    const own = editsOf(scene.self.index);
    for (const { late } of own) late?.(draft, scene);
    const sent = encodeMessage(scene.self.step.protocol, draft, sender).toString("latin1");
    return Buffer.from(
      own.reduce((text, edit) => edit.text?.(text) ?? text, sent),
      "latin1",
    );
  };
  const keys = new ExampleKeys(settings.keyUserId!);
  const composed = compose(plan.messages, {
    seed: test.id,
    keys,
    changesOf: (message) => [
      ...changes.of(message),
      ...editsOf(message.index).flatMap(({ early }) => early ?? []),
    ],
    encode,
  });
  const recording = await recordingOf(captureOf(test, plan, composed).pcapng, keys);
  return { recording, messages: readBack(recording, composed, settings) };
}

export type Mutant = Awaited<ReturnType<typeof readEdited>>;

const unchanged = new Map<Example, Promise<Mutant>>();

export function mutantOf(example: Example, edits: readonly Edit[]): Promise<Mutant> {
  if (edits.length > 0) return readEdited(example, edits);
  if (!unchanged.has(example)) unchanged.set(example, readEdited(example, []));
  return unchanged.get(example)!;
}
