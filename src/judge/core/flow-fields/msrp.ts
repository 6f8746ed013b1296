/** Computed fields that relate an MSRP message to its session and its connection. */
import { unique } from "../../../common/grouping.js";
import { memo } from "../../../common/memo.js";
import { peerOf, type Party } from "../../../common/party.js";
import {
  isSuccess,
  observedMessagesOf,
  sdpInForce,
  type Exchange,
  type ObservedMessage,
  type Session,
} from "../../../flows/exchange.js";
import type { Connection } from "../../../network/traffic.js";
import { childrenNamed, fieldAt, fieldsAt, valueAt, type Field } from "../../../protocols/field.js";
import { frameOf, yesIf, type Computed, type FlowScope } from "../scope.js";
import { absentAnswer, BYTES_LOST, doubtAboutSilence, hasLoss, MSRP_TIMEOUT_SECONDS } from "../silence.js";

const MESSAGE_ID = "header/Message-ID";
/** Every endpoint takes the first (RFC 4975 7.3.1), and 3GPP's own SDP lists neither. */
const UNLISTED_TYPES = ["multipart/mixed", "application/vnd.3gpp.mcdata-file"];

interface SessionIndex {
  /** Each side's MSRP media sections. */
  readonly media: Record<Party, Field[]>;
  /** First uses, by sender and identifier. */
  readonly transactions: Map<string, Exchange>;
  readonly messages: Map<string, Exchange>;
  readonly reports: Set<string>;
}

function keyOf(sender: Party, id: string | undefined): string {
  return `${sender} ${id ?? ""}`;
}

function msrpMediaOf(observed: ObservedMessage | undefined): Field[] {
  return fieldsAt(observed?.tree, "body/sdp/media").filter((media) => fieldAt(media, "path"));
}

const indexOf = memo(({ exchanges }: Session): SessionIndex => {
  const index: SessionIndex = {
    media: { UE: [], SS: [] },
    transactions: new Map(),
    messages: new Map(),
    reports: new Set(),
  };
  const noteFirst = (uses: Map<string, Exchange>, exchange: Exchange, id: string | undefined): void => {
    const key = keyOf(exchange.sender, id);
    const known = uses.get(key);
    if (id !== undefined && (!known || known.at.frame > exchange.at.frame)) uses.set(key, exchange);
  };
  for (const exchange of exchanges) {
    const { protocol, method, request, sender } = exchange;
    if (protocol === "sip")
      for (const one of observedMessagesOf(exchange)) index.media[one.sender].push(...msrpMediaOf(one));
    if (protocol !== "msrp" || !request) continue;
    noteFirst(index.transactions, exchange, request.message.transaction);
    if (method === "SEND") noteFirst(index.messages, exchange, request.value(MESSAGE_ID));
    if (method === "REPORT") index.reports.add(keyOf(sender, request.value(MESSAGE_ID)));
  }
  return index;
});

/** Nothing where the capture may lack an SDP of the session. */
function mediaOf({ exchange, observed, traffic }: FlowScope, party: Party): Field[] {
  const { session } = exchange;
  if (!session?.invite?.request || !session.invite.response) return [];
  const isSipLost = traffic.losses.some(
    ({ loss }) =>
      loss.connection !== observed.message.connection &&
      loss.to.frame >= (session.invite?.at.frame ?? 0) &&
      loss.from.frame <= observed.at.frame,
  );
  return isSipLost ? [] : indexOf(session).media[party];
}

/** A faulty path in the SDP is reported there. */
function pathsOf(scope: FlowScope, party: Party): Computed {
  const uris = mediaOf(scope, party).map((media) => childrenNamed(media, "path").at(-1));
  return uris.some((uri) => uri?.problems) ? undefined : unique(uris.map((uri) => uri?.value));
}

function usedIn(first: Exchange | undefined, own: Exchange | undefined): Computed {
  return first?.request && first !== own ? frameOf(first.request) : undefined;
}

function messageIdUsedIn({ observed, exchange }: FlowScope): Computed {
  const { session, chunk } = exchange;
  if (!session || chunk?.index !== 0 || chunk.position === "middle" || chunk.position === "last")
    return undefined;
  const first = indexOf(session).messages.get(keyOf(observed.sender, observed.value(MESSAGE_ID)));
  // A message is sent again under its own id after a failure (RFC 4975 5.4).
  const hadFailed =
    first?.request?.message.connection !== observed.message.connection ||
    first?.chunk?.all.some(({ response, awaited }) => awaited ?? (response && !isSuccess(response)));
  return hadFailed ? undefined : usedIn(first, exchange);
}

const firstRequests = memo((exchanges: readonly Exchange[]) => {
  const firsts = new Map<Connection | undefined, Exchange>();
  for (const exchange of exchanges) {
    const connection = (exchange.request ?? exchange.response)?.message.connection;
    if (exchange.protocol === "msrp" && !firsts.has(connection)) firsts.set(connection, exchange);
  }
  return firsts;
});

function firstOnConnection({ observed, exchange, traffic }: FlowScope): Computed {
  const { connection, source } = observed.message;
  if (connection?.handshake !== "complete" || firstRequests(traffic.exchanges).get(connection) !== exchange)
    return undefined;
  if (source.port !== connection.client.port || source.address !== connection.client.address)
    return undefined;
  return hasLoss(traffic, connection.opened, observed.at, observed.sender) ? BYTES_LOST : "yes";
}

/** Only an explicit a=setup counts, since without one the offerer is active by default and nobody may have agreed. */
function setupRole({ observed, exchange }: FlowScope): Computed {
  const [own, peer] = [observed.sender, peerOf(observed.sender)].map((party) =>
    valueAt(msrpMediaOf(sdpInForce(exchange, party))[0], "setup")?.toLowerCase(),
  );
  if (own === undefined || peer === undefined || own === peer) return undefined;
  if (own !== "actpass") return own === "active" || own === "passive" ? own : undefined;
  return peer === "active" ? "passive" : "active";
}

function acceptedTypes(scope: FlowScope): string[] {
  return unique(
    mediaOf(scope, peerOf(scope.observed.sender)).flatMap((media) =>
      childrenNamed(media, "accept-types").map(({ value = "" }) => value.toLowerCase()),
    ),
  );
}

function typeAccepted(scope: FlowScope): Computed {
  const type = scope.observed.value("header/Content-Type")?.toLowerCase();
  const accepted = acceptedTypes(scope);
  if (type === undefined || accepted.length === 0 || scope.exchange.chunk?.index !== 0) return undefined;
  const covering = [type, type.replace(/\/.*/, "/*"), "*"];
  return yesIf(UNLISTED_TYPES.includes(type) || covering.some((one) => accepted.includes(one))) ?? "no";
}

function report({ observed, exchange, traffic, capture }: FlowScope): Computed {
  const { session, response } = exchange;
  if (!capture || !session || !isSuccess(response) || !fieldAt(observed.tree, "data")) return undefined;
  const speaker = peerOf(observed.sender);
  if (indexOf(session).reports.has(keyOf(speaker, observed.value(MESSAGE_ID)))) return "received";
  const end = observed.message.connection?.closed ?? session.release?.at;
  const open = end ? traffic.clock.secondsBetween(observed.at, end) : Infinity;
  // Where the session ends within a second, the REPORT may have had no chance.
  if (open < 1) return undefined;
  const wait = { since: observed.at, speaker, seconds: Math.min(open, MSRP_TIMEOUT_SECONDS) };
  return doubtAboutSilence(traffic, capture, wait) ?? "missing";
}

export function msrpAnswer(scope: FlowScope): Computed {
  const { exchange, observed, traffic } = scope;
  if (exchange.response) return "received";
  const release = exchange.session?.release;
  const isCutShort = release && traffic.clock.secondsBetween(observed.at, release.at) < MSRP_TIMEOUT_SECONDS;
  return isCutShort ? undefined : absentAnswer(scope, MSRP_TIMEOUT_SECONDS);
}

function startAsPrinted({ observed }: FlowScope): Computed {
  const offset = observed.value("chunk/offset");
  return yesIf(Number(offset) > 0 && observed.value("header/Byte-Range/start") === offset);
}

export const MSRP_FIELDS = {
  "to-uri": ({ observed }) => fieldsAt(observed.tree, "header/To-Path").at(-1),
  "from-uri": ({ observed }) => fieldsAt(observed.tree, "header/From-Path").at(-1),
  "own-path": (scope) => pathsOf(scope, scope.observed.sender),
  "peer-path": (scope) => pathsOf(scope, peerOf(scope.observed.sender)),
  "has-body": ({ observed: { message } }) =>
    yesIf(message.raw.bytes.includes("\n\r\n") || message.raw.bytes.includes("\n\n")) ?? "no",
  "first-on-connection": firstOnConnection,
  "setup-role": setupRole,
  "transaction-used-in": ({ observed, exchange }) =>
    exchange.session &&
    usedIn(
      indexOf(exchange.session).transactions.get(keyOf(observed.sender, observed.message.transaction)),
      exchange,
    ),
  "message-id-used-in": messageIdUsedIn,
  "start-as-printed": startAsPrinted,
  "accepted-types": acceptedTypes,
  "type-accepted": typeAccepted,
  report,
  reported: ({ observed, exchange: { session } }) =>
    session &&
    indexOf(session).messages.get(keyOf(peerOf(observed.sender), observed.value(MESSAGE_ID)))?.request?.tree,
} satisfies Record<string, (scope: FlowScope) => Computed>;
