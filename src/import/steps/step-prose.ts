/**
 * What a step says only in its prose: which chunks it takes, its timer, and the values that it quotes. The rest of
 * the prose is kept as the step's text.
 */
import { unique } from "../../common/grouping.js";
import type { ChunkPosition, Row } from "../../rules/model.js";
import { operandsOf } from "../../rules/references.js";
import type { PredicatesSpec, RowsSpec } from "../../rules/read/schema.js";
import type { Span } from "./branches.js";
import { isCodeName } from "../rows/codes.js";
import type { DraftNode, DraftTable, Message, Tally } from "../draft-model.js";
import type { DraftSteps } from "./draft-steps.js";
import type { KnownDefinitions } from "../known-definitions.js";

const CHUNKS: readonly (readonly [RegExp, ChunkPosition[]])[] = [
  [/"\+"/, ["first", "middle"]],
  [/\bin a single message\b/i, ["only"]],
  [/\blast chunk\b/i, ["last"]],
];
const TIMER = String.raw`[Tt]imer? (T[A-Z\d]\w{0,10})`;
const BEFORE = new RegExp(String.raw`\bbefore (?:the )?(?:expir\w{1,6} of )?${TIMER}`);
const UPON = new RegExp(String.raw`\b(?:upon|on|at) (?:the )?expir\w{1,6} of ${TIMER}`);
const STARTS = new RegExp(String.raw`${TIMER}(?: \([^()]{0,80}\))? (?:is started|starts)`);
const WAITS = /\b(?:[Tt]imer|within \d|after \d)/;

function isSend({ protocol, start }: Message): boolean {
  return protocol === "MSRP" && start === "SEND";
}

export function draftChunks({ steps, messages }: DraftSteps, spans: readonly Span[]): void {
  const sends = messages.filter((message) => isSend(message) && !message.given);
  for (const { text, spec } of sends) {
    const chunks = CHUNKS.find(([pattern]) => pattern.test(text))?.[1];
    if (chunks) spec.chunks = chunks;
  }
  // An option for chunking goes on with the message that the SEND before it began.
  for (const { first } of spans.filter(({ kind, text = "" }) => kind === "optional" && /chunk/i.test(text))) {
    const index = sends.findIndex(({ spec }) => spec === steps[first]?.node);
    const [earlier, later] = [sends[index - 1], sends[index]];
    if (!earlier || earlier.from !== later?.from) continue;
    earlier.spec.chunks ??= ["only", "first"];
    later.spec.chunks ??= ["middle", "last"];
  }
}

function draftTimer(
  text: string,
  node: DraftNode,
  messages: readonly Message[],
  known: KnownDefinitions,
): boolean {
  const before = BEFORE.exec(text)?.[1];
  const name = before ?? UPON.exec(text)?.[1];
  const index = messages.findIndex(({ spec }) => spec === node);
  if (name === undefined || index < 0 || !known.has("timers", name)) return false;
  const earlier = messages.slice(0, index);
  const starter = earlier.findLast((other) => STARTS.exec(other.text)?.[1] === name);
  if (!starter) return false;
  // The UE's response is the first sign that it has the message that starts its timer.
  const response = earlier.find(({ answers, from }) => answers === starter && from === "UE");
  node.timer = {
    name,
    "started-by": starter.key,
    ...(response && { "late-from": response.key }),
    due: before ? "before-expiry" : "at-expiry",
  };
  return true;
}

export function draftTimers({ steps, messages }: DraftSteps, known: KnownDefinitions, tally: Tally): void {
  for (const { text, node } of steps) {
    if (!node || (node.todo ?? node.never) !== undefined) continue;
    if (!WAITS.test(text.replace(STARTS, "")) && !BEFORE.test(text)) continue;
    const onlyStarts = STARTS.test(text) && !BEFORE.test(text) && !UPON.test(text);
    if (!onlyStarts && !draftTimer(text, node, messages, known))
      tally.generalTodos.push(`Step ${node.id ?? ""}: its timing is not measured: ${text}`);
  }
}

/** The values in quotation marks, but for the flags that `chunks` stands for. */
export function quotedValues(text: string): string[] {
  return unique(Array.from(text.matchAll(/"([^"]{1,80})"/g), ([, value = ""]) => value)).filter(
    (value) => !/^[+$]$/.test(value),
  );
}

export function literalsOf(row: Row): string[] {
  return operandsOf(row).flatMap((operand) => (operand.kind === "literal" ? [operand.text] : []));
}

/** The element of an MCData message that has a value of this name. READ is both asked for and reported. */
function dispositionElement(value: string, text: string): string | undefined {
  const elements = ["disposition-request", "notification-type"].filter((element) =>
    isCodeName(element, value),
  );
  if (elements.length < 2) return elements[0];
  if (/disposition request/i.test(text)) return "disposition-request";
  return /notification of/i.test(text) ? "notification-type" : undefined;
}

/** What tells a message from others by the dispositions that a text quotes. */
export function dispositionRows(text: string): PredicatesSpec {
  return Object.fromEntries(
    quotedValues(text).flatMap((value) => {
      const element = dispositionElement(value, text);
      return element === undefined ? [] : [[`body/signalling/${element}`, value]];
    }),
  );
}

/** Over MSRP the default is an SDS, and a notification is the whole body in its place (TS 24.582 6.1.2.5.3). */
function notificationRows(message: Message, known: KnownDefinitions): RowsSpec {
  const table = known.fitting("SDS NOTIFICATION", message.from);
  const source = "TS 24.582 6.1.2.5.3";
  return {
    "header/Content-Type": { is: "application/vnd.3gpp.mcdata-signalling", source },
    "body/signalling": { ...(table === undefined ? { is: "present" } : { table }), source },
    "body/payload": { is: "absent", source },
  };
}

/** A table for the dispositions that a request's prose quotes and its table leaves out. */
export function proseTable(
  message: Message,
  hasOwnTable: boolean,
  source: string,
  known: KnownDefinitions,
): DraftTable | undefined {
  const { table, conditions } = { ...message.given, ...message.spec };
  if (table === undefined || message.answers) return undefined;
  // A call's prose is about the content that its procedure carries, and not about the SEND that binds the connection.
  if (message.given && conditions?.includes("EMPTY_SEND_REQ")) return undefined;
  const checked = new Set(known.rowsOf({ table, conditions }).flatMap(literalsOf));
  const rows: RowsSpec = {};
  for (const value of quotedValues(message.text).filter((one) => !checked.has(one))) {
    const element = dispositionElement(value, message.text);
    if (element === "notification-type" && isSend(message) && !hasOwnTable)
      Object.assign(rows, notificationRows(message, known));
    if (element !== undefined) rows[`body/signalling/${element}`] = { is: value };
  }
  if (Object.keys(rows).length === 0) return undefined;
  const name = `${message.protocol} ${message.start} of step ${message.label}`;
  return { name, derives: [table], source, ...(message.from === "SS" && { stimulus: true }), rows };
}
