import { MessageSearch, type MessageFilter } from "../../flows/hops/filter.js";
import { Trees } from "../../flows/listing.js";
import { openingsOf } from "../../flows/openings.js";
import type { Recording } from "../../flows/recording.js";
import { reportHealth } from "../../judge/reporting/health.js";
import { isoTime, remarksOf, viewOf } from "../../judge/reporting/message-report.js";
import { formatEndpoint } from "../../network/traffic.js";
import type { Message } from "../../protocols/message.js";
import { renderJson } from "../formats.js";
import { messagesInFrame } from "./frame-text.js";

function describe(message: Message, trees: Trees): object {
  const tree = trees.of(message);
  const remarks = remarksOf(tree);
  return {
    protocol: message.protocol,
    frame: message.last.frame,
    start: message.start,
    callId: message.callId,
    cseq: message.cseq,
    transaction: message.transaction,
    time: isoTime(message.last.time),
    source: formatEndpoint(message.source),
    destination: formatEndpoint(message.destination),
    transport: message.transport,
    frames: message.frames,
    cause: message.incomplete?.cause,
    detail: message.incomplete?.detail,
    remarks: remarks.length === 0 ? undefined : remarks,
    fields: viewOf(tree).children,
  };
}

function* list<Item>(
  name: string,
  items: readonly Item[],
  valueOf: (item: Item) => unknown,
): Generator<string> {
  yield `"${name}": [`;
  for (const [index, item] of items.entries())
    yield `${index === 0 ? "" : ","}\n${renderJson(valueOf(item), 0).trimEnd()}`;
  yield "\n]";
}

/** One message to a line, so that the listing of a large capture is never held whole. */
export function* flowsJson(
  recording: Recording,
  frame?: number,
  filter: MessageFilter = {},
): Generator<string> {
  const search = new MessageSearch(recording);
  const trees = new Trees(recording);
  const messages = frame === undefined ? search.select(filter) : messagesInFrame(recording, frame);
  yield "{";
  yield* list(
    "messages",
    messages.filter(({ incomplete }) => !incomplete),
    (message) => describe(message, trees),
  );
  yield ",\n";
  yield* list(
    "incomplete",
    messages.filter(({ incomplete }) => incomplete),
    (message) => describe(message, trees),
  );
  yield ",\n";
  const floorControl = frame === undefined ? search.selectFloorControl(filter) : [];
  yield* list("floorControl", floorControl, ({ last, source, destination, ...named }) => ({
    frame: last.frame,
    ...named,
    time: isoTime(last.time),
    source: formatEndpoint(source),
    destination: formatEndpoint(destination),
  }));
  yield ",\n";
  yield* list("health", reportHealth(recording, []), ({ kind, detail, frames }) => ({
    kind,
    detail,
    frames,
  }));
  yield ",\n";
  yield* list("openings", openingsOf(recording), (opening) => opening);
  yield "}\n";
}
