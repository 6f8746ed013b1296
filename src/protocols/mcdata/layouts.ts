/** The messages of TS 24.282 15.1 and their information elements, as tables: the union of all releases. */
import {
  BYTES,
  enumeration,
  EXTENDED_APPLICATION_ID,
  NUMBER,
  PAYLOAD,
  TEXT,
  TIME,
  URI,
  UUID,
} from "./values.js";
import type { Coding } from "./values.js";

export interface Element {
  readonly name: string;
  /** Of the value. Missing where two octets of length come first; 0 where it shares the identifier's octet. */
  readonly octets?: number;
  readonly coding: Coding;
}

export interface Layout {
  readonly name: string;
  readonly clause: string;
  /** What follows the type octet. Missing where we do not know it. */
  readonly fixed?: readonly Element[];
  /** The identifiers of its optional elements. */
  readonly optional: readonly number[];
}

export const PAYLOAD_IEI = 0x78;
export const SECURED_PAYLOAD_IEI = 0x7a;
export const DEFERRED_SIGNALLING_IEI = 0x52;

function octet(name: string, clause: string, names: Readonly<Record<number, string>>): Element {
  return { name, octets: 1, coding: enumeration(clause, names) };
}

function halfOctet(name: string, clause: string, names: Readonly<Record<number, string>>): Element {
  return { name, octets: 0, coding: enumeration(clause, names, 0x0f) };
}

const DATE: Element = { name: "date-and-time", octets: 5, coding: TIME };
const IDS: readonly Element[] = [
  { name: "conversation-id", octets: 16, coding: UUID },
  { name: "message-id", octets: 16, coding: UUID },
];
const COUNT: Element = { name: "number-of-payloads", octets: 1, coding: NUMBER };
const SENDER: Element = { name: "sender-id", coding: URI };

const SDS_NOTIFICATION = octet("notification-type", "15.2.5", {
  1: "UNDELIVERED",
  2: "DELIVERED",
  3: "READ",
  4: "DELIVERED AND READ",
  5: "DISPOSITION PREVENTED BY SYSTEM",
});
const FD_NOTIFICATION = octet("notification-type", "15.2.6", {
  1: "FILE DOWNLOAD REQUEST ACCEPTED",
  2: "FILE DOWNLOAD REQUEST REJECTED",
  3: "FILE DOWNLOAD COMPLETED",
  4: "FILE DOWNLOAD DEFERRED",
});
const NETWORK_NOTIFICATION = octet("notification-type", "15.2.18", {
  1: "FILE EXPIRED UNAVAILABLE TO DOWNLOAD",
  2: "FILE DELETED UNAVAILABLE TO DOWNLOAD",
});
const RELEASE = octet("release-type", "15.2.20", {
  1: "INTENT TO RELEASE",
  2: "EXTENSION REQUEST",
  3: "EXTENSION RESPONSE",
  4: "AUTH USER RELEASE REQ",
});
/** Seven values are assigned, but we know the name of only the first. */
const TERMINATION = octet("termination-type", "15.2.22", {
  1: "TERMINATION REQUEST",
  ...Object.fromEntries([2, 3, 4, 5, 6, 7].map((code) => [code, `TYPE ${code}`])),
});

/** By identifier; that of a half-octet element has its low four bits clear. */
export const OPTIONAL_ELEMENTS: ReadonlyMap<number, Element> = new Map([
  [0x21, { name: "in-reply-to", octets: 16, coding: UUID }],
  [0x22, { name: "application-id", octets: 1, coding: NUMBER }],
  [0x51, SENDER],
  [DEFERRED_SIGNALLING_IEI, { name: "deferred-signalling", coding: BYTES }],
  [0x53, { name: "application-metadata", coding: TEXT }],
  [PAYLOAD_IEI, { name: "payload", coding: PAYLOAD }],
  [0x79, { name: "metadata", coding: TEXT }],
  [SECURED_PAYLOAD_IEI, { name: "secured-payload", coding: BYTES }],
  [0x7b, { name: "group-id", coding: URI }],
  [0x7c, { name: "recipient-id", coding: URI }],
  [0x7d, { name: "extended-application-id", coding: EXTENDED_APPLICATION_ID }],
  [0x7e, { name: "user-location", coding: BYTES }],
  [0x7f, { name: "organization-name", coding: TEXT }],
  [0x80, halfOctet("disposition-request", "15.2.3", { 1: "DELIVERY", 2: "READ", 3: "DELIVERY AND READ" })],
  [0x90, halfOctet("disposition-request", "15.2.4", { 1: "FILE DOWNLOAD COMPLETED UPDATE" })],
  [0xa0, halfOctet("mandatory-download", "15.2.16", { 1: "MANDATORY DOWNLOAD" })],
  [0xb0, halfOctet("data-query", "15.2.19", { 1: "REMAINING AMOUNT OF DATA" })],
  [0xc0, halfOctet("extension-response", "15.2.21", { 1: "ACCEPTED", 2: "REJECTED" })],
  [0xd0, halfOctet("release-response", "15.2.23", { 1: "RELEASE SUCCESS", 2: "RELEASE FAILED" })],
]);

function layout(name: string, clause: string, fixed?: readonly Element[], optional: number[] = []): Layout {
  return { name, clause: `TS 24.282 ${clause}`, fixed, optional };
}

const OF_SIGNALLING = [0x21, 0x22, 0x7d, 0x7e, 0x51, 0x53];
const OF_NOTIFICATION = [0x22, 0x7d, 0x51];

export const DATA_PAYLOAD = 0x03;
export const DEFERRED_DATA_TYPES: readonly number[] = [0x0b, 0x0c];

/** By the low six bits of the type octet. */
export const LAYOUTS: ReadonlyMap<number, Layout> = new Map([
  [0x01, layout("SDS SIGNALLING PAYLOAD", "15.1.2", [DATE, ...IDS], [...OF_SIGNALLING, 0x80])],
  [
    0x02,
    layout("FD SIGNALLING PAYLOAD", "15.1.3", [DATE, ...IDS], [...OF_SIGNALLING, 0x90, 0xa0, 0x78, 0x79]),
  ],
  [DATA_PAYLOAD, layout("DATA PAYLOAD", "15.1.4", [COUNT], [0x78, 0x7a])],
  [0x05, layout("SDS NOTIFICATION", "15.1.5", [SDS_NOTIFICATION, DATE, ...IDS], OF_NOTIFICATION)],
  [0x06, layout("FD NOTIFICATION", "15.1.6", [FD_NOTIFICATION, DATE, ...IDS], OF_NOTIFICATION)],
  [
    0x07,
    layout(
      "SDS OFF-NETWORK MESSAGE",
      "15.1.7",
      [DATE, COUNT, ...IDS, SENDER],
      [0x21, 0x22, 0x80, 0x7a, 0x7b, 0x7c, 0x78, 0x7d],
    ),
  ],
  [
    0x08,
    layout("SDS OFF-NETWORK NOTIFICATION", "15.1.8", [SDS_NOTIFICATION, DATE, ...IDS, SENDER], [0x22, 0x7d]),
  ],
  [0x09, layout("FD NETWORK NOTIFICATION", "15.1.9", [NETWORK_NOTIFICATION, DATE, ...IDS], [0x22, 0x7d])],
  [0x0a, layout("COMMUNICATION RELEASE", "15.1.10", [RELEASE], [0xb0, 0xc0])],
  [0x0b, layout("DEFERRED DATA REQUEST", "15.1.11", [])],
  [0x0c, layout("DEFERRED DATA RESPONSE", "15.1.12", [COUNT], [0x7a, 0x78, 0x7b, 0x52])],
  [0x0d, layout("FD HTTP TERMINATION", "15.1.13", [...IDS, TERMINATION], [0x22, 0xc0, 0xd0, 0x78, 0x7d])],
  [0x11, layout("GROUP EMERGENCY ALERT", "15.1")],
  [0x12, layout("GROUP EMERGENCY ALERT ACK", "15.1")],
  [0x13, layout("GROUP EMERGENCY ALERT CANCEL", "15.1")],
  [0x14, layout("GROUP EMERGENCY ALERT CANCEL ACK", "15.1")],
]);

export const MESSAGE_TYPE = enumeration(
  "15.2.2",
  Object.fromEntries(Array.from(LAYOUTS, ([code, { name }]) => [code, name])),
  0x3f,
);
