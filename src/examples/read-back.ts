/** Writes an example's messages to a capture, reads that as any capture is read, and finds the rows that they break. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { seededBytes } from "../common/seeded-bytes.js";
import { observedMessagesOf, type ObservedMessage } from "../flows/exchange.js";
import { record } from "../flows/record.js";
import type { Recording } from "../flows/recording.js";
import { readTraffic } from "../flows/ue-traffic.js";
import { holdsContent } from "../judge/checks/message/rows.js";
import { evaluate, evaluateRow } from "../judge/evaluation/evaluate.js";
import { MessageContext } from "../judge/evaluation/message-context.js";
import type { Settings } from "../judge/settings.js";
import { writeCapture, type SentMessage, type WrittenCapture } from "../network/write/write-capture.js";
import type { Predicate, Row, TestCase } from "../rules/model.js";
import { isContentPath } from "../rules/path.js";
import { ADDRESSES } from "./bench.js";
import type { Plan } from "./choose-steps.js";
import type { ComposedMessage } from "./compose.js";
import type { MendingContext } from "./mend.js";
import type { ExampleKeys } from "./protect.js";

const DISCARD_PORT = 9;

export interface ReadMessage {
  readonly message: ComposedMessage;
  readonly observed: ObservedMessage;
  /** The rows that are judged on it. */
  readonly rows: readonly Row[];
  readonly context: Omit<MendingContext, "attempt">;
}

export interface Breach extends ReadMessage {
  readonly predicate: Predicate;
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

export function captureOf(test: TestCase, plan: Plan, messages: readonly ComposedMessage[]): WrittenCapture {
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

export async function recordingOf(pcapng: Buffer, keys: ExampleKeys): Promise<Recording> {
  const folder = mkdtempSync(join(tmpdir(), "mcverdict-example-"));
  try {
    const path = join(folder, "example.pcapng");
    writeFileSync(path, pcapng);
    return await record([path], { digest: false, mc: { keys: keys.all, kms: [], userId: keys.userId } });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** A message is left out where it belongs to no call or connection of the UE. */
export function readBack(
  recording: Recording,
  messages: readonly ComposedMessage[],
  settings: Settings,
): ReadMessage[] {
  const [traffic] = readTraffic(recording, ADDRESSES.UE).ues;
  if (!traffic) return [];
  const seen = traffic.exchanges.flatMap((exchange) =>
    observedMessagesOf(exchange).map((observed) => ({ exchange, observed })),
  );
  const boundSteps = messages.map((message) => {
    const own = seen.find(({ observed }) => Math.abs(observed.message.first.time - message.time) < 0.001);
    return {
      exchange: own?.exchange,
      observed: own?.observed,
      step: message.step,
      round: message.round,
      message,
    };
  });
  const draftOf: MendingContext["draftOf"] = (observed) =>
    boundSteps.find((one) => one.observed === observed)?.message;
  return boundSteps.flatMap((self, position) => {
    const { message, observed, step } = self;
    const evaluation = new MessageContext({ settings, traffic, boundSteps }, self, position);
    const rows = step.rows.filter(({ path }) => holdsContent(self) || !isContentPath(path));
    return observed ? [{ message, observed, rows, context: { evaluation, draftOf } }] : [];
  });
}

export function breachesOf(read: ReadMessage): Breach[] {
  const {
    message: { step, conditions },
    rows,
    context: { evaluation },
  } = read;
  return [
    ...[...step.knownBy, ...conditions].filter((one) => evaluate(one, evaluation).state === "broken"),
    ...rows.filter((row) => evaluateRow(row, evaluation)?.state === "broken"),
  ].map((predicate) => ({ ...read, predicate }));
}
