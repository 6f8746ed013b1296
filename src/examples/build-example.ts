/**
 * A conforming run of a test case, made from its rules.
 *
 * Each message begins as its protocol's bare outline. The messages are written to a capture, read back as any capture
 * is, and held against their rows. Each broken row then changes its message, and that goes on until none is broken.
 * So guards, references and computed fields mean here just what they mean to the judge.
 */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../common/errors.js";
import { seededBytes } from "../common/seeded-bytes.js";
import { observedMessagesOf, type ObservedMessage } from "../flows/exchange.js";
import { record } from "../flows/record.js";
import { readTraffic } from "../flows/ue-traffic.js";
import { holdsContent } from "../judge/checks/rows.js";
import { evaluate, evaluateRow } from "../judge/evaluation/evaluate.js";
import { MessageContext } from "../judge/evaluation/message-context.js";
import type { Settings } from "../judge/settings.js";
import { writeCapture, type SentMessage, type WrittenCapture } from "../network/write/write-capture.js";
import type { Field } from "../protocols/field.js";
import type { McKey } from "../protocols/protection/keyring.js";
import { describePredicate } from "../rules/describe.js";
import { isMandatory, type Predicate, type Step, type TestCase } from "../rules/model.js";
import { formatPath, isContentPath } from "../rules/path.js";
import { ADDRESSES } from "./bench.js";
import { planSteps, type Plan, type PlannedMessage } from "./choose-steps.js";
import { compose, type ComposedMessage } from "./compose.js";
import { mend, type Mending, type MendingContext } from "./mend.js";
import { ExampleKeys } from "./protect.js";

/** A value may pass from message to message, one in each round, and a row may have several readings to try. */
const MOST_ROUNDS = 16;
const DISCARD_PORT = 9;

export interface ExampleMessage extends ComposedMessage {
  /** As it decodes from the capture. */
  readonly tree: Field;
}

export interface Example extends WrittenCapture {
  readonly test: TestCase;
  readonly settings: Settings;
  readonly steps: readonly Step[];
  readonly messages: readonly ExampleMessage[];
  readonly keys: readonly Required<McKey>[];
  /** The rows that cannot fail a UE, and that the example does not meet. */
  readonly warnings: readonly string[];
}

interface Breach {
  readonly message: ComposedMessage;
  readonly predicate: Predicate;
  readonly context: Omit<MendingContext, "attempt">;
}

/** Shows that the recording went on, as a step needs that waits for a timer to run out. */
function lastPacket({ endTime }: Plan): SentMessage {
  const end = { address: ADDRESSES.SS, port: DISCARD_PORT };
  const comment = "The end of the recording";
  return {
    source: end,
    destination: { ...end, address: "192.0.2.254" },
    time: endTime,
    bytes: Buffer.alloc(0),
    comment,
  };
}

function captureOf(test: TestCase, plan: Plan, messages: readonly ComposedMessage[]): WrittenCapture {
  const sent = [...messages.map((message) => message.sent), lastPacket(plan)];
  const comment = `An example of test case ${test.id}, made from its rules. No device sent it.`;
  // The key log goes inside too, so that Wireshark opens the TLS with no setting.
  const { keyLog } = writeCapture(sent, seededBytes(test.id));
  return writeCapture(sent, seededBytes(test.id), {
    application: "mcverdict",
    comment,
    ...(keyLog ? { keyLog } : {}),
  });
}

async function readBack(
  path: string,
  messages: readonly ComposedMessage[],
  settings: Settings,
  keys: ExampleKeys,
): Promise<{ trees: Field[]; breaches: Breach[] }> {
  const recording = await record([path], {
    digest: false,
    mc: { keys: keys.all, kms: [], userId: keys.userId },
  });
  const [traffic] = readTraffic(recording, ADDRESSES.UE).ues;
  const seen = (traffic?.exchanges ?? []).flatMap((exchange) =>
    observedMessagesOf(exchange).map((observed) => ({ exchange, observed })),
  );
  const bound = messages.map((message) => {
    const own = seen.find(({ observed }) => Math.abs(observed.message.first.time - message.time) < 0.001);
    return {
      exchange: own?.exchange,
      observed: own?.observed,
      step: message.step,
      round: message.round,
      message,
    };
  });
  const draftOf = (observed: ObservedMessage): ComposedMessage | undefined =>
    bound.find((one) => one.observed === observed)?.message;
  const breaches = bound.flatMap((self, position): Breach[] => {
    const { message, step } = self;
    if (!traffic || !self.observed) return [];
    const evaluation = new MessageContext({ settings, traffic, boundSteps: bound }, self, position);
    const rows = step.rows.filter(({ path }) => holdsContent(self) || !isContentPath(path));
    return [
      ...[...step.knownBy, ...message.conditions].filter(
        (one) => evaluate(one, evaluation).state === "broken",
      ),
      ...rows.filter((row) => evaluateRow(row, evaluation)?.state === "broken"),
    ].map((predicate) => ({ message, predicate, context: { evaluation, draftOf } }));
  });
  return { trees: bound.flatMap(({ observed }) => observed?.tree ?? []), breaches };
}

function describeBreach({ message: { step }, predicate }: Breach): string {
  const place = step.rows.find((row) => row === predicate)?.place ?? step.place;
  return `${place}: step ${step.id} wants ${formatPath(predicate.path)}: ${describePredicate(predicate)}`;
}

function isAdvisory({ message: { step }, predicate }: Breach): boolean {
  return step.rows.some((row) => row === predicate && !isMandatory(row.basis));
}

/** The changes that rows have asked for. A row's next attempt takes the place of its last. */
class Changes {
  private readonly byMessage = new Map<
    number,
    Map<Predicate, { mending?: Mending | undefined; attempt: number }>
  >();

  add({ message, predicate, context }: Breach): void {
    const own =
      this.byMessage.get(message.index) ??
      new Map<Predicate, { mending?: Mending | undefined; attempt: number }>();
    const attempt = (own.get(predicate)?.attempt ?? -1) + 1;
    this.byMessage.set(
      message.index,
      own.set(predicate, { attempt, mending: mend(predicate, { ...context, attempt }) }),
    );
  }

  of({ index }: PlannedMessage): Mending["change"][] {
    const all = [...this.byMessage.values()].flatMap((own) => [...own.values()]);
    return all.flatMap(({ mending }) => (mending?.message.index === index ? [mending.change] : []));
  }
}

/** `wanted` is a step that the example must take. Throws an InputError where the rows leave no message. */
export async function buildExample(test: TestCase, settings: Settings, wanted?: Step): Promise<Example> {
  const plan = planSteps(test, settings, wanted);
  const changes = new Changes();
  const folder = mkdtempSync(join(tmpdir(), "mcverdict-example-"));
  const path = join(folder, "draft.pcapng");
  try {
    for (let round = 1; ; round++) {
      const keys = new ExampleKeys(settings.keyUserId ?? "");
      const composed = compose(plan.messages, {
        seed: test.id,
        keys,
        changesOf: (message) => changes.of(message),
      });
      const capture = captureOf(test, plan, composed);
      writeFileSync(path, capture.pcapng);
      const { trees, breaches } = await readBack(path, composed, settings, keys);
      if (breaches.length > 0 && round < MOST_ROUNDS) {
        for (const breach of breaches) changes.add(breach);
        continue;
      }
      const unmet = breaches.filter((breach) => !isAdvisory(breach)).map(describeBreach);
      if (trees.length < composed.length)
        unmet.push("some of its messages belong to no call or connection of the UE");
      if (unmet.length > 0)
        throw new InputError(
          `no example of ${test.id} meets all its rows, which may contradict each other: ${[...new Set(unmet)].join("; ")}`,
        );
      const messages = composed.flatMap((message, index) =>
        trees[index] ? [{ ...message, tree: trees[index] }] : [],
      );
      const warnings = breaches.map((breach) => `${describeBreach(breach)}, which the example does not meet`);
      return { ...capture, test, settings, steps: plan.steps, messages, keys: keys.all, warnings };
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
