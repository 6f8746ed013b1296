/**
 * Joins the chunks of MSRP messages, in the order in which they were sent.
 *
 * A chunk with a wrong Message-ID, flag or range still joins the message that it continues, so that the fault
 * shows at that chunk and the content can be judged. Every chunk's tree gets the whole message's `body`,
 * and a `chunk` group with what its headers should say.
 */
import type { Loss } from "../../network/traffic.js";
import { decodeBody } from "../../protocols/decode.js";
import { fieldAt, type Field, type Span } from "../../protocols/field.js";
import type { ChunkPosition } from "../../protocols/msrp/chunk-position.js";
import type { Keyring } from "../../protocols/protection/keyring.js";
import type { Exchange, Party, ObservedMessage } from "../exchange.js";
import { newField, group } from "../../protocols/build-field.js";

interface Chunk {
  readonly exchange: Exchange;
  readonly request: ObservedMessage;
  readonly id: string | undefined;
  readonly start: number;
  readonly data: Span | undefined;
  readonly size: number;
  readonly hasMore: boolean;
}

function readChunk(exchange: Exchange, request: ObservedMessage): Chunk {
  const data = fieldAt(request.tree, "data")?.span;
  return {
    exchange,
    request,
    id: request.value("header/Message-ID"),
    start: Number(request.value("header/Byte-Range/start") ?? 1),
    data,
    size: data ? data.end - data.start : 0,
    hasMore: request.value("end-line/flag") === "+",
  };
}

/** A message whose last chunk so far was cut may or may not go on. */
function mayContinue(message: readonly Chunk[]): boolean {
  const last = message.at(-1);
  return last !== undefined && (last.hasMore || last.request.message.incomplete !== undefined);
}

function groupMessages(chunks: readonly Chunk[]): Chunk[][] {
  const messages: Chunk[][] = [];
  const byId = new Map<string | undefined, Chunk[]>();
  for (const chunk of chunks) {
    const named = byId.get(chunk.id);
    const latest = messages.at(-1);
    let message = named && (named.at(-1)?.hasMore === true || chunk.start > 1) ? named : undefined;
    if (!message && chunk.start > 1 && latest && mayContinue(latest)) message = latest;
    if (!message) messages.push((message = []));
    message.push(chunk);
    byId.set(chunk.id, message);
  }
  return messages;
}

/** Why octets before a chunk are missing, where the capture and not the sender is to blame. */
function holeBefore(
  chunk: Chunk,
  previous: Chunk | undefined,
  offset: number,
  losses: readonly Loss[],
): string | undefined {
  if (previous?.request.message.incomplete) return previous.request.message.incomplete.detail;
  if (chunk.start <= offset + 1) return undefined;
  const { connection, first } = chunk.request.message;
  const since = previous?.request.message.first.frame ?? 0;
  const loss = losses.find(
    (one) => one.connection === connection && one.from.frame <= first.frame && one.to.frame >= since,
  );
  if (loss) return loss.detail;
  return !previous && connection?.handshake !== "complete"
    ? "the first chunks of the message are not in the capture"
    : undefined;
}

function numberField(name: string, value: number, hidden?: string): Field {
  return newField({
    name,
    kind: "number",
    ...(hidden === undefined ? { value: String(value) } : { hidden }),
  });
}

function joinBody(chunks: readonly Chunk[], keyring: Keyring): Field | undefined {
  const parents = chunks.flatMap(({ data }) => data ?? []);
  if (parents.length === 0) return undefined;
  const bytes = Buffer.concat(parents.map(({ source, start, end }) => source.bytes.subarray(start, end)));
  const header = chunks
    .map(({ request }) => fieldAt(request.tree, "header/Content-Type"))
    .find((field) => field);
  const boundary = fieldAt(header, "boundary")?.value;
  const contentType =
    header && `${header.value ?? ""}${boundary === undefined ? "" : `;boundary="${boundary}"`}`;
  return decodeBody(
    { source: { label: "joined chunks", bytes, parents }, start: 0, end: bytes.length },
    contentType,
    keyring,
  );
}

function positionOf(isFirst: boolean, isLast: boolean): ChunkPosition {
  if (isFirst) return isLast ? "only" : "first";
  return isLast ? "last" : "middle";
}

/** Returns the message's exchanges, with a stand-in for a last chunk that never came. */
function finishMessage(chunks: readonly Chunk[], losses: readonly Loss[], keyring: Keyring): Exchange[] {
  const all = chunks.map(({ exchange }) => exchange);
  const last = chunks.at(-1);
  if (!last) return all;
  const size = chunks.reduce((sum, chunk) => sum + chunk.size, 0);
  // Where every announced octet is there, the "+" is the fault, and no chunk is missing.
  const isUnfinished = last.hasMore && last.request.value("header/Byte-Range/total") !== String(size);

  const unfinished = isUnfinished ? "the last chunk is missing" : undefined;

  let offset = 0;
  let hole: string | undefined;
  for (const [index, chunk] of chunks.entries()) {
    hole ??= holeBefore(chunk, chunks[index - 1], offset, losses);
    const position = positionOf(index === 0 && hole === undefined, chunk === last && !isUnfinished);
    chunk.exchange.chunk = { position, index, all };
    chunk.request.addField(
      group("chunk", undefined, [
        newField({ name: "position", kind: "token", value: position }),
        numberField("number", index + 1, hole),
        numberField("offset", offset, hole),
        numberField("end", offset + chunk.size, hole),
        numberField("range-end", chunk.start + chunk.size - 1),
        numberField("range-base", chunk.start - offset, hole),
        numberField("message-size", size, hole ?? unfinished),
      ]),
    );
    offset += chunk.size;
  }

  const hidden = hole ?? last.request.message.incomplete?.detail ?? unfinished;
  const isDecoded = chunks.length === 1 && fieldAt(last.request.tree, "body") !== undefined;
  const body: Field | undefined =
    hidden === undefined
      ? isDecoded
        ? undefined
        : joinBody(chunks, keyring)
      : newField({ name: "body", kind: "token", hidden });
  if (body && !isDecoded) for (const { request } of chunks) request.addField(body);

  if (isUnfinished) {
    const { protocol, method, sender, at, session, refreshedSdp } = last.exchange;
    all.push({
      protocol,
      method,
      sender,
      at,
      session,
      refreshedSdp,
      extras: [],
      awaited: true,
      chunk: { position: "last", index: all.length, all },
    });
  }
  return all;
}

/** Returns a session's exchanges with each message's chunks together, where its first chunk stood. */
export function joinChunks(
  exchanges: readonly Exchange[],
  lossesOf: (sender: Party) => readonly Loss[],
  keyring: Keyring,
): Exchange[] {
  const messages = new Map<Exchange | undefined, Exchange[]>();
  for (const party of ["UE", "SS"] as const) {
    const chunks = exchanges.flatMap((exchange) =>
      exchange.protocol === "msrp" &&
      exchange.method === "SEND" &&
      exchange.sender === party &&
      exchange.request
        ? [readChunk(exchange, exchange.request)]
        : [],
    );
    for (const message of groupMessages(chunks)) {
      messages.set(message[0]?.exchange, finishMessage(message, lossesOf(party), keyring));
    }
  }
  return exchanges.flatMap((exchange) => messages.get(exchange) ?? (exchange.chunk ? [] : [exchange]));
}
