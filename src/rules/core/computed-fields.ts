/** The fields that only core rules can name. judge/core works them out when a rule asks for one. */
import type { FieldKind } from "../../protocols/field.js";

/** A kind, or the path of the decoded field whose children it has; `""` stands for a whole message. */
export type ComputedField = readonly [shape: FieldKind | { readonly like: string }, about: string];

/** The procedures of TS 24.282 that `flow/procedure` tells apart. */
export const PROCEDURES = [
  "sds",
  "sds-notification",
  "sds-by-msrp",
  "sds-session",
  "pre-established-session",
  "fd",
  "fd-notification",
  "fd-by-msrp",
  "storage-discovery",
  "deferred-list",
  "upload",
  "download",
  "authorisation",
  "affiliation",
  "alert",
] as const;
export type Procedure = (typeof PROCEDURES)[number];

const MESSAGE = { like: "" };
const SDP = { like: "body/sdp" };

/** Below `flow`: what a message's neighbours say about it. A field is absent where it does not apply. */
export const FLOW = {
  size: ["number", "The octets of the message"],
  fragments: ["number", "The IP fragments of a datagram"],
  "tcp-refused": ["token", "yes, where the receiver has refused a TCP connection of the sender"],
  "request-rewritten": [
    "token",
    "yes, where the request was sent again with other headers, as over another transport",
  ],
  "request-uri-user": ["text", "The user part of the Request-URI"],
  answer: [
    "token",
    "Of a request: received, missing, or unrepeated where over UDP its sender gave no sign of missing it",
  ],
  ack: ["token", "Of a final response to INVITE: the same, for its ACK"],
  prack: ["token", "Of a reliable provisional response: the same, for its PRACK"],
  notify: ["token", "Of a 2xx to SUBSCRIBE: received or missing, for the NOTIFY that is due"],
  refresh: ["token", "Of a 2xx with Session-Expires: missing, where the dialog outlives it unrefreshed"],
  "earlier-status": ["number", "Of a further final response: the status of the first"],
  "earlier-to-tag": ["token", "The To tag of the first response to the same request"],
  "branch-used-in": ["text", "The frame of the sender's earlier request with this branch"],
  "via-parameters-lost": ["text", "Each Via parameter of the request that the response drops or changes"],
  "record-route-lost": ["text", "Each Record-Route value of the request that the response drops or changes"],
  "session-expires-copied": ["token", "yes, where a response has the Session-Expires of its request"],
  cancelled: [MESSAGE, "Of a CANCEL: the INVITE"],
  acknowledged: [MESSAGE, "Of an ACK: the response"],
  "reliable-response": [MESSAGE, "Of a PRACK: each reliable response of its dialog"],
  "previous-rseq": ["number", "The RSeq of the previous reliable response"],
  subscribe: [MESSAGE, "Of a NOTIFY: the SUBSCRIBE"],
  "call-id": ["text", "Of a request in a dialog: the dialog's Call-ID"],
  "local-tag": ["token", "The sender's tag in the dialog"],
  "remote-tag": ["token", "The other side's tag; several where the request forked"],
  "local-uri": ["uri", "The sender's URI in the dialog"],
  "remote-uri": ["uri", "The other side's URI"],
  "remote-target": ["uri", "The other side's Contact; two while a change may still be on its way"],
  "route-set": ["uri", "Each URI of the sender's route set"],
  "previous-cseq": ["number", "The number of the sender's previous request in the dialog or registration"],
  "by-caller": ["token", "yes, where the sender is the one that set up the session"],
  "sdp-role": ["token", "offer or answer"],
  "sdp-due": ["token", "offer or answer, where this message must carry it"],
  offer: [SDP, "Of an answer: the offer"],
  "offered-media": [{ like: "body/sdp/media" }, "Of each media section of an answer: the offer's"],
  "common-formats": ["number", "How many of its RTP formats were offered"],
  "previous-sdp": [SDP, "The sender's previous SDP in the dialog"],
  "sdp-changed": ["token", "yes or no: whether the SDP differs from that one"],
  "version-step": ["number", "How far the version of o= has gone up since"],
  "media-removed": ["number", "How many m= lines fewer there are"],
  "own-uri": [{ like: "body/sdp/media/path" }, "Of each media section: the last URI of a=path"],
  "path-address": ["host-port", "Its host, unless only one of it and the c= line is a name"],
  "to-uri": ["uri", "MSRP: the last URI of To-Path"],
  "from-uri": ["uri", "The last URI of From-Path"],
  "own-path": ["uri", "The sender's URI in each SDP of the session"],
  "peer-path": ["uri", "The receiver's"],
  "has-body": ["token", "yes or no: whether a blank line ends the headers"],
  "first-on-connection": ["token", "yes, for the first request of the end that connected"],
  "setup-role": ["token", "active or passive: the sender's role by a=setup"],
  "transaction-used-in": ["text", "The frame of the sender's earlier request with this transaction id"],
  "message-id-used-in": ["text", "The frame of the sender's earlier message with this Message-ID"],
  "start-as-printed": ["token", "yes, where a later chunk starts at the count of the octets before it"],
  "accepted-types": ["token", "The receiver's a=accept-types"],
  "type-accepted": ["token", "yes or no: whether they cover the Content-Type"],
  report: ["token", "Of a SEND: received or missing, for its success REPORT"],
  reported: [MESSAGE, "Of a REPORT: the first chunk of the message"],
  "target-authority": [
    "host-port",
    "HTTP: the authority of an absolute target, with and without a default port",
  ],
  procedure: ["token", `The MCData procedure: ${PROCEDURES.join(", ")}`],
  "opens-procedure": ["token", "yes, for a procedure's first request and its responses"],
  "sds-parts": ["token", "signalling or payload, for each part that belongs to an SDS"],
  "earlier-sds-in": ["text", "The frame of the sender's earlier SDS in this session"],
  "announced-size": ["number", "The size in the sender's a=file-selector"],
  "unknown-info-elements": ["text", "Each child of mcdata-Params that the schema lacks"],
} as const satisfies Record<string, ComputedField>;

/** What one message says of an SDS, a file or a notification. */
export const LEG_CONTENT = {
  kind: ["token", "message or notification"],
  protocol: ["token", "SIP, MSRP or MONP"],
  "message-type": ["enum", "As in the signalling body"],
  "message-id": ["uuid", "As in the signalling body"],
  "conversation-id": ["uuid", "As in the signalling body"],
  "disposition-request": ["enum", "As in the signalling body"],
  "notification-type": ["enum", "As in the signalling body"],
  "mandatory-download": ["enum", "As in the signalling body"],
  "application-id": ["text", "The Application ID, or the extended one"],
  "file-url": ["uri", "The FILEURL"],
  content: ["text", "A digest of the payloads"],
  "calling-user": ["uri", "mcdata-calling-user-id"],
  "calling-group": ["uri", "mcdata-calling-group-id"],
  controller: ["uri", "mcdata-controller-psi"],
  "listed-user": ["uri", "The entry of the resource list"],
} as const satisfies Record<string, ComputedField>;

/** Below `leg`, beside its content: what the rest of the conversation says about it. */
export const LEG_CONTEXT = {
  original: [
    { like: "leg" },
    "Of a client's notification: the message that it got. Of a relayed message: the sender's",
  ],
  "message-id-used-in": ["text", "The frame of another message with this Message ID"],
  "same-message-in": ["text", "The frame in which this very message was accepted before"],
  "sender-registered": ["token", "yes, where the capture has the sender's registration"],
  "awaiting-message-ids": [
    "uuid",
    "The messages to the sender that a notification with an unknown ID should have named",
  ],
  "session-open": ["token", "yes, where the message answered came in an SDS session that is still open"],
  "earlier-notifications": ["enum", "What the sender has already notified for the message"],
  "already-notified-in": ["text", "The frame of an earlier notification that said the same"],
  notification: ["token", "Of a message to a client: received or missing, for any notification of it"],
  "uploaded-urls": ["uri", "The Location of each upload by the sender"],
} as const satisfies Record<string, ComputedField>;

export const COMPUTED_GROUPS: Readonly<Record<string, Readonly<Record<string, ComputedField>>>> = {
  flow: FLOW,
  leg: { ...LEG_CONTENT, ...LEG_CONTEXT },
};
