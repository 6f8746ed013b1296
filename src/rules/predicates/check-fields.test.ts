import { expect, it } from "vitest";
import { linted, oneTable } from "../../../test/support/judging/rule-files.js";
import { PASSING_SAMPLES, sample, SAMPLE_INPUTS } from "../../../test/support/judging/samples.js";
import { readSetup } from "../../pipeline/setup.js";
import { observedMessagesOf } from "../../flows/exchange.js";
import { record } from "../../flows/record.js";
import { readTraffic } from "../../flows/ue-traffic.js";
import { unknownSegment } from "../../protocols/fields/field-paths.js";
import { walkFields } from "../../protocols/field.js";
import { FLOW_FIELDS } from "./check-fields.js";

const unknown = (path: string, meant: string) =>
  `error: no message has the field ${path} (the nearest is ${meant})`;
const INFO = "body/mcdata-info";

it.each([
  ["body/signaling/message-id: absent", unknown("body/signaling/message-id", "body/signalling/message-id")],
  ["body/signaling: {rows: {message-id: absent, form: clear}}", unknown("body/signaling", "body/signalling")],
  ["statsu: ignored", unknown("statsu", "status")],
  ["chunc/number: 1", unknown("chunc/number", "chunk/number")],
  ["dialog/next-seq: 1", unknown("dialog/next-seq", "dialog/next-cseq")],
  [`${INFO}/request-type: absent`, unknown(`${INFO}/request-type`, `${INFO}/mcdata-Params/request-type`)],
  [`${INFO}/mcdata-params: absent`, unknown(`${INFO}/mcdata-params`, `${INFO}/mcdata-Params`)],
  ["header/CSeq[numbr=1]: absent", unknown("header/CSeq/numbr", "header/CSeq/number")],
  ["method: {same-as: 'request:metod'}", unknown("metod", "method")],
  ["method: {one-of: [{same-as: metod}]}", unknown("metod", "method")],
  ["method: {is: A, if: {metod: B}}", unknown("metod", "method")],
  ["method: {any-of: [{is: A}, {path: metod, is: absent}]}", unknown("metod", "method")],
  ["header/CSeq: {when: SDP_OFFER, rows: {numbr: 1}}", unknown("header/CSeq/numbr", "header/CSeq/number")],
  ["method/x: absent", "error: no message has the field method/x: nothing lies below method"],
  ["chunk/end/x: absent", "error: no message has the field chunk/end/x: nothing lies below chunk/end"],
  [
    "header/To: {rows: {tag: {same-as: 'reqest:header/To'}}}",
    'error: "reqest" names no message: use a role (the nearest is request), or "step" and a label',
  ],
  ["header/Via[0]: absent", "error: positions count from 1, so [0] finds nothing"],
  ["header//Via: absent", 'error: "header//Via" is not a field path'],
  [
    "body/signalling/notification-type: {none-of: [DELIVERD]}",
    "error: notification-type is never DELIVERD (the nearest is DELIVERED)",
  ],
  [
    "body/payload/payload[content-type=TXT]: absent",
    "error: content-type is never TXT (the nearest is TEXT)",
  ],
  ["chunk/position: frist", "error: position is never frist (the nearest is first)"],
  [
    "body/signalling/message-type: 00000101",
    "error: message-type is never 00000101 (bits are written '00000101'B)",
  ],
  ["header/Contcat: absent", 'warning: "Contcat" is not a known name; is Contact meant?'],
  ["header/Contact/isfocs: absent", 'warning: "isfocs" is not a known name; is isfocus meant?'],
  [
    "header/Accept-Contact[g.3gpp.mcdata.sds]: absent",
    'warning: "g.3gpp.mcdata.sds" is not a known name; is +g.3gpp.mcdata.sds meant?',
  ],
  ["body/sdp/media/setpu: absent", 'warning: "setpu" is not a known name; is setup meant?'],
  ["header/X-Ours/id: absent", 'warning: header/X-Ours is kept as one text, so it never has "id"'],
])("finds the slip in %s", (row, expected) => {
  expect(linted(oneTable([row]))).toEqual([`lab.yaml:9: ${expected}`]);
});

it("knows that the type's two high bits are no part of message-type", () => {
  expect(linted(oneTable([`body/signalling/message-type: "'01001011'B"`]))).toEqual([
    expect.stringContaining("message-type is never '01001011'B"),
  ]);
});

it("accepts open names, any letter case, bits and reserved values", () => {
  const rows = [
    "HEADER/call-id: present",
    "header/X-Ours: absent",
    "header/Contact/expires: 5",
    "body/json/any/thing: 1",
    `${INFO}/mcdata-Params/other:request-type: absent`,
    `body/signalling/notification-type: {one-of: [delivered, "'00000011'B", reserved (0x07)]}`,
  ];
  expect(linted(oneTable(rows))).toEqual([]);
});

it("checks signs, known-by, branches, traffic classes and found-at", () => {
  const text = `test: T
recognise:
  signs: [{name: a, if: {metod: A}}]
steps:
  - {id: 1, from: UE, message: SIP MESSAGE, known-by: {metod: A}}
  - either: [{if: {metod: A}, steps: [{id: 2, action: a}]}, {steps: [{id: 3, action: b}]}]
traffic: {spare: [{name: a, protocol: sip, if: {metod: A}}]}
parameters: {px_Ours: {text: a, found-at: [{from: UE, path: metod}]}}`;
  expect(linted(text)).toEqual(
    [3, 5, 6, 7, 8].map((line) => `lab.yaml:${line}: ${unknown("metod", "method")}`),
  );
});

it("takes a table that nothing uses for the part that it fits", () => {
  const text =
    "tables:\n  t: {name: t, rows: {message-id: fresh, in-reply: absent}}\n  u: {name: u, derives: t}";
  expect(linted(text)).toEqual([
    `lab.yaml:2: ${unknown("body/signalling/in-reply", "body/signalling/in-reply-to")}`,
  ]);
});

it("blames the lab's line, once, for a shipped table in the wrong place", () => {
  expect(linted(oneTable(["body/mcdata-info: {table: 5.5.3.8.3-1}"]))).toEqual([
    expect.stringMatching(
      /^lab.yaml:9: error: rules.*:\d+ does not fit here: no message has the field body\/mcdata-info\//,
    ),
  ]);
});

it("lists exactly the fields that flows add", async () => {
  const { secrets } = await readSetup(SAMPLE_INPUTS);
  const seen = new Set<string>();
  for (const name of PASSING_SAMPLES) {
    const { ues } = readTraffic(await record([sample(name)], secrets));
    for (const { tree } of ues.flatMap(({ exchanges }) => exchanges.flatMap(observedMessagesOf))) {
      for (const { path } of walkFields(tree)) if (unknownSegment(path.split("/"))) seen.add(path);
    }
  }
  const listed = [...FLOW_FIELDS].flatMap(([group, names]) => [
    group,
    ...names.map((name) => `${group}/${name}`),
  ]);
  expect(seen).toEqual(new Set(listed));
});
