/** For each core rule, a change to a conforming scene that breaks it. */
import { edit } from "../support/judging/script.js";
import {
  A,
  B,
  DATA,
  DELIVERED,
  element,
  FILE_URL,
  IDS,
  PAYLOAD,
  S,
  SDS,
  SIGNALLING,
  sized,
  type Scene,
  type SCENES,
} from "./scenes.js";

type Change = (scene: Scene) => unknown;
export type Fault = [scene: keyof typeof SCENES, ...changes: Change[]];

const set =
  (label: string, from: string | RegExp, to: string): Change =>
  (scene) =>
    edit(scene.line(label), from, to);
const drop = (label: string, header: string) => set(label, new RegExp(`^${header}.*\r\n`, "m"), "");
const add = (label: string, header: string): Change =>
  label.startsWith("MSRP")
    ? set(label, "Byte-Range:", `${header}\r\nByte-Range:`)
    : set(label, "Content-Length:", `${header}\r\nContent-Length:`);
const omit = (label: string, name: string) => set(label, new RegExp(`<${name}[ >].*?</${name}>`), "");
const dropPart = (label: string, type: string) =>
  set(label, new RegExp(`--b\r\nContent-Type: [^\r]*${type}[^]*?(?=--b)`), "");
const addParam = (label: string, name: string, value: string) =>
  set(label, "</mcdata-Params>", `${element(name, value)}</mcdata-Params>`);
const remove =
  (...labels: string[]): Change =>
  (scene) =>
    scene.remove(...labels.map((label) => scene.line(label)));
const stopAt =
  (label: string): Change =>
  (scene) =>
    scene.stopAt(scene.line(label));
const delay =
  (label: string, seconds: number): Change =>
  (scene) =>
    scene.delay(scene.line(label), seconds);
const answer = (status: number): Fault => ["options", set("options-200", "200", String(status))];
const udp: Change = (scene) => scene.overUdp();
const padded = (label: string) => add(label, `Subject: ${"x".repeat(1500)}`);
const asks = (code: string): Change[] =>
  ["sds", "relay"].map((label) => set(label, SDS, SDS.slice(0, -1) + code));
const notifies = (code: string) => set("notice", DELIVERED, `\x05${code}${DELIVERED.slice(2)}`);
const offers = (from: string, to: string): Fault => ["session", set("invite", from, to)];

/** Sends a line again, changed, as the line "again". */
const again =
  (label: string, from: string | RegExp, to: string): Change =>
  (scene) =>
    (edit(scene.insertAfter(scene.line(label), scene.line(label)), from, to).label = label.startsWith("MSRP")
      ? "MSRP again"
      : "again");
/** Sends a MESSAGE again in a transaction of its own. */
const resend =
  (label: string, status: number): Change =>
  (scene) => {
    const { source, destination, text } = scene.line(label);
    scene.put(
      "again",
      source.address,
      destination.address,
      text.replace(`bK-${label}`, "bK-again").replace(`Call-ID: ${label}`, "Call-ID: again"),
    );
    scene.respond("again", status);
  };
const report =
  (...headers: string[]): Change =>
  (scene) => {
    const paths = /To-Path[^]*(?=-------)/.exec(scene.line("MSRP sds-200").text)?.[0];
    const lines = ["Message-ID: id-sds", "Byte-Range: 1-1/1", ...headers].join("\r\n");
    const line = scene.insertAfter(scene.line("MSRP sds-200"), scene.line("MSRP sds-200"));
    Object.assign(line, {
      label: "MSRP report",
      text: `MSRP tx-report REPORT\r\n${paths}${lines}\r\n-------tx-report$\r\n`,
    });
  };
const spareCarries = (type: string, body: string) =>
  set("MSRP spare", "1-0/0\r\n", `1-*/*\r\nContent-Type: ${type}\r\n\r\n${body}\r\n`);
const SDS_BODY = `--b\r\nContent-Type: ${SIGNALLING}\r\n\r\n${SDS}\r\n--b\r\nContent-Type: ${PAYLOAD}\r\n\r\n${DATA}\r\n--b--\r\n`;
/** Cuts the first packet into two IPv4 fragments. */
const fragments: Change = (scene) => {
  const [first, ...rest] = scene.frames();
  const piece = (start: number, end: number, flags: number) => {
    const bytes = Buffer.concat([first.bytes.subarray(0, 20), first.bytes.subarray(20 + start, 20 + end)]);
    bytes.writeUInt16BE(bytes.length, 2);
    bytes.writeUInt16BE(flags | (start / 8), 6);
    return { ...first, bytes };
  };
  scene.frames = () => [piece(0, 1480, 0x2000), piece(1480, first.bytes.length, 0), ...rest];
};
const datagram = (change: object): Fault => [
  "offNetwork",
  (scene) => Object.assign(scene.line("sds"), change),
];

export const FAULTS: Record<string, Fault> = {
  "sip/syntax": ["options", add("options", "no colon")],
  "sip/irregular": ["options", udp, (scene) => (scene.line("options").text += "surplus")],
  "sip/version": ["options", udp, set("options", "SIP/2.0\r", "SIP/2.1\r")],
  "sip/status-code": answer(799),
  "sip/content-type": ["call", drop("update", "Content-Type")],
  "sip/request-headers": ["options", drop("options", "To:")],
  "sip/from-tag": ["options", set("options", /;tag=[\d.]+/, "")],
  "sip/to-tag-outside-dialog": ["register", set("register", `<sip:u@${S}>`, `<sip:u@${S}>;tag=1`)],
  "sip/to-tag-in-new-request": ["sds", set("sds", `<sip:u@${S}>`, `<sip:u@${S}>;tag=1`)],
  "sip/cseq-method": ["register", set("register", "1 REGISTER", "1 INVITE")],
  "sip/cseq-range": ["options", set("options", "CSeq: 1", "CSeq: 2147483648")],
  "sip/max-forwards": ["register", drop("register", "Max-Forwards")],
  "sip/via-protocol": ["options", set("options", "SIP/2.0/", "SIP/1.0/")],
  "sip/via-branch": ["options", set("options", "z9hG4bK", "")],
  "sip/via-transport": ["options", set("options", "/TCP", "/UDP")],
  "sip/contact": ["call", drop("invite", "Contact")],
  "sip/request-outside-dialog": ["call", set("bye", /;tag=192.0.2.1(?=\r)/, "")],
  "sip/udp-fragmented": ["options", udp, padded("options"), fragments],
  "sip/udp-large": ["options", udp, padded("options")],
  "sip/401-challenge": answer(401),
  "sip/407-challenge": answer(407),
  "sip/405-allow": answer(405),
  "sip/415-accept": answer(415),
  "sip/420-unsupported": answer(420),
  "sip/421-require": answer(421),
  "sip/422-min-se": answer(422),
  "sip/423-min-expires": answer(423),
  "sip/register-uri": ["register", set("register", "sip:example", "sip:u@example")],
  "sip/register-to": ["register", set("register", `To: <sip:u@${S}>`, "To: <tel:+123>")],
  "sip/register-wildcard": ["register", set("register", /Contact: .*/, "Contact: *")],
  "sip/registrar-expires": ["register", set("register-200", ";expires=600", "")],
  "sip/registrar-bindings": ["register", drop("register-200", "Contact")],
  "sip/record-route-in-answer": ["register", add("register-200", "Record-Route: <sip:p;lr>")],
  "sip/message-contact": ["sds", add("relay", "Contact: <sip:u@h>")],
  "sip/message-answer-contact": ["sds", add("relay-200", "Contact: <sip:u@h>")],
  "sip/message-answer-contact-as-listed": ["file", add("deferred-202", "Contact: <sip:u@h>")],
  "sip/message-answer-body": ["sds", add("sds-202", "Content-Type: text/plain"), set("sds-202", /$/, "hi")],
  "sip/refer-to": ["preEstablished", drop("refer", "Refer-To")],

  "sip/no-answer": ["affiliation", remove("publish-200")],
  "sip/answer-not-seen": ["affiliation", udp, remove("publish-200")],
  "sip/no-ack": ["call", remove("ack")],
  "sip/ack-not-seen": ["call", udp, remove("ack")],
  "sip/second-final-response": ["options", again("options-200", "200", "403")],
  "sip/branch-reused": ["call", set("bye", "bK-bye", "bK-update")],
  "sip/response-via": ["options", set("options-200", `TCP ${A}`, `TCP ${B}`)],
  "sip/response-via-parameters": ["options", set("options", ";branch", ";x=1;branch")],
  "sip/response-from": ["options", set("options-200", `tag=${A}`, "tag=2")],
  "sip/response-to": ["options", set("options-200", "To: <sip:u", "To: <sip:v")],
  "sip/response-call-id": ["options", set("options-200", "ID: options", "ID: other")],
  "sip/response-cseq": ["options", set("options-200", "CSeq: 1", "CSeq: 2")],
  "sip/response-to-tag": ["options", set("options-200", /;tag=192.0.2.1(?=\r)/, "")],
  "sip/response-to-tag-changes": ["cancel", set("invite-180", `tag=${B}`, "tag=2")],
  "sip/cancel": ["cancel", set("cancel", "CANCEL sip:u", "CANCEL sip:v")],
  "sip/cancel-require": ["cancel", add("cancel", "Require: timer")],
  "sip/ack-cseq": ["call", set("ack", "CSeq: 1", "CSeq: 9")],
  "sip/ack-of-refusal": ["cancel", set("ack", "bK-invite", "bK-ack")],
  "sip/dialog-contact": ["call", drop("invite-200", "Contact")],
  "sip/dialog-record-route": ["invited", add("invite", "Record-Route: <sip:p;lr>")],
  "sip/dialog-identity": ["call", set("bye", `tag=${S}\r`, "tag=2\r")],
  "sip/dialog-target": ["call", set("bye", "BYE sip:u", "BYE sip:v")],
  "sip/dialog-route": ["call", drop("bye", "Route")],
  "sip/cseq-order": ["call", set("bye", "CSeq: 5", "CSeq: 4")],
  "sip/cseq-gap": ["call", set("bye", "CSeq: 5", "CSeq: 9")],

  "sip/rseq": ["call", drop("invite-180", "RSeq")],
  "sip/rseq-order": ["call", set("invite-183", "RSeq: 2", "RSeq: 7")],
  "sip/rseq-without-100rel": ["call", drop("invite-180", "Require")],
  "sip/reliable-100": ["call", add("invite-100", "Require: 100rel")],
  "sip/100rel-not-offered": ["call", set("invite", "100rel, ", "")],
  "sip/100rel-ignored": ["cancel", add("invite", "Require: 100rel")],
  "sip/no-prack": ["call", stopAt("prack")],
  "sip/rack": ["call", set("prack", "RAck: 1 1", "RAck: 1 5")],
  "sip/session-expires-minimum": ["call", set("invite", "Expires: 1800", "Expires: 60")],
  "sip/min-se-minimum": ["call", add("invite", "Min-SE: 5")],
  "sip/min-se-in-response": ["call", add("invite-200", "Min-SE: 90")],
  "sip/session-expires-below-min-se": ["call", add("invite", "Min-SE: 3600")],
  "sip/refresh-below-min-se": ["call", add("update", "Min-SE: 3600")],
  "sip/timer-not-supported": ["call", drop("update", "Supported")],
  "sip/session-expires-raised": ["call", set("invite-200", "Expires: 1800", "Expires: 3600")],
  "sip/refresher": ["call", set("invite-200", ";refresher=uac", "")],
  "sip/refresher-require": ["call", drop("invite-200", "Require")],
  "sip/no-refresh-by-requester": ["call", delay("bye", 2000)],
  "sip/no-refresh-by-responder": ["session", delay("bye", 2000)],
  "sip/subscribe-event": ["affiliation", drop("subscribe", "Event")],
  "sip/subscribe-expires": ["affiliation", drop("subscribe-200", "Expires")],
  "sip/no-notify": ["affiliation", stopAt("notify")],
  "sip/notify-event": ["affiliation", set("notify", "Event: presence", "Event: reg")],
  "sip/notify-state": ["affiliation", drop("notify", "Subscription-State")],
  "sip/notify-expires": ["affiliation", set("notify", ";expires=600", "")],
  "sip/notify-contact": ["affiliation", drop("notify", "Contact")],
  "sip/publish-event": ["affiliation", drop("publish", "Event")],
  "sip/publish-body": [
    "affiliation",
    set("publish", /Content-Type[^]*/, "Content-Length: 0\r\n\r\n"),
    (scene) => (scene.line("publish").text = scene.line("publish").text.replace(/Length: .*/, "Length: 0")),
  ],
  "sip/publish-etag": ["affiliation", drop("publish-200", "SIP-ETag")],
  "sip/publish-expires": ["affiliation", drop("publish-200", "Expires")],

  "sdp/syntax": offers("s=-", "nonsense\r\ns=-"),
  "sdp/lines": offers("t=0 0\r\n", ""),
  "sdp/connection": ["call", drop("invite", "c=")],
  "sdp/no-answer": ["call", set("update-200", /v=0[^]*/, "")],
  "sdp/no-offer": ["session", dropPart("invite", "sdp"), set("invite-200", /v=0[^]*/, "")],
  "sdp/answer-media": ["call", drop("invite-200", "m=application")],
  "sdp/answer-time": ["call", set("invite-200", "t=0 0", "t=3900000000 0")],
  "sdp/answer-to-sendonly": offers("sendrecv", "sendonly"),
  "sdp/answer-to-recvonly": offers("sendrecv", "recvonly"),
  "sdp/answer-to-inactive": offers("sendrecv", "inactive"),
  "sdp/answer-to-removed": ["call", set("update", "audio 4000", "audio 0")],
  "sdp/answer-format": ["call", set("invite-200", "AVP 0", "AVP 8")],
  "sdp/answer-setup": ["session", set("invite-200", "passive", "actpass")],
  "sdp/origin-changes": ["call", set("update", "o=- 1", "o=- 2")],
  "sdp/version-unchanged": ["call", set("update", "audio 4000", "audio 5000")],
  "sdp/version-jumps": ["call", set("update", "o=- 1 1", "o=- 1 3")],
  "sdp/media-removed": ["call", drop("update", "m=application")],
  "sdp/msrp-media": offers("MSRP *", "MSRP 0"),
  "sdp/msrp-path": offers(":2855/cli", "/cli"),
  "sdp/msrp-port": offers("message 2855", "message 9"),
  "sdp/msrp-address": offers(`c=IN IP4 ${A}`, `c=IN IP4 ${B}`),
  "sdp/msrp-tls-path": offers("path:msrp:", "path:msrps:"),
  "sdp/msrp-clear-path": offers("TCP/MSRP", "TCP/TLS/MSRP"),
  "sdp/msrp-accept-types": ["session", drop("invite-200", "a=accept-types")],
  "sdp/msrp-holdconn": offers("actpass", "holdconn"),
  "sdp/msrp-passive-offer": ["invited", set("invite", "actpass", "passive")],
  "sdp/msrp-connection-attribute": offers("a=setup", "a=connection:new\r\na=setup"),

  "msrp/syntax": ["session", add("MSRP sds", "no colon")],
  "msrp/paths": ["session", drop("MSRP sds", "From-Path")],
  "msrp/to-path": ["session", set("MSRP sds", "/srv", "/old")],
  "msrp/from-path": ["session", set("MSRP sds", "/cli", "/old")],
  "msrp/transaction-reused": ["session", set("MSRP sds", /tx-sds/g, "tx-bind")],
  "msrp/content-type": ["fileByMsrp", drop("MSRP first", "Content-Type")],
  "msrp/content-type-without-body": [
    "session",
    set("MSRP bind", "0/0\r\n", "0/0\r\nContent-Type: text/plain\r\n"),
  ],
  "msrp/tls": ["session", set("MSRP bind", "To-Path: msrp:", "To-Path: msrps:")],
  "msrp/passive-connects": ["session", set("invite-200", "passive", "active")],
  "msrp/message-id": ["session", drop("MSRP sds", "Message-ID")],
  "msrp/message-id-reused": ["session", set("MSRP sds", "id-sds", "id-bind")],
  "msrp/chunk-headers": ["fileByMsrp", set("MSRP last", "id-chunked", "id-other")],
  "msrp/range-start": ["fileByMsrp", set("MSRP last", "5-8/8", "6-9/9")],
  "msrp/range-start-from-zero": ["fileByMsrp", set("MSRP last", "5-8/8", "4-8/8")],
  "msrp/range-overrun": ["session", set("MSRP sds", /1-\d+\/\d+/, "1-39/39")],
  "msrp/range-end": ["fileByMsrp", set("MSRP first", "1-4/8", "1-6/8")],
  "msrp/range-total": ["fileByMsrp", set("MSRP last", "5-8/8", "5-8/9")],
  "msrp/large-chunk": ["session", set("MSRP sds", "--b--", `--b--\r\n${"x".repeat(2100)}`)],
  "msrp/last-chunk-flag": ["session", set("MSRP sds", "tx-sds$", "tx-sds+")],
  "msrp/type-not-accepted": ["standalone", spareCarries("text/plain", "hi")],
  "msrp/no-answer": ["session", stopAt("MSRP sds-200")],
  "msrp/second-response": ["session", again("MSRP sds-200", "200 OK", "403 No")],
  "msrp/response-transaction": ["session", set("MSRP sds-200", /tx-sds/g, "tx-other")],
  "msrp/response-to-path": ["session", set("MSRP sds-200", "/cli", "/old")],
  "msrp/response-from-path": ["session", set("MSRP sds-200", "/srv", "/old")],
  "msrp/response-unwanted": ["session", add("MSRP sds", "Failure-Report: no")],
  "msrp/200-unwanted": ["session", add("MSRP sds", "Failure-Report: partial")],
  "msrp/response-to-report": [
    "session",
    report("Status: 000 200"),
    (scene) =>
      edit(
        scene.insertAfter(scene.line("MSRP report"), scene.line("MSRP sds")),
        /^[^]*$/,
        `MSRP tx-report 200 OK\r\n${/To-Path.*\r\n.*\r\n/.exec(scene.line("MSRP sds").text)?.[0]}-------tx-report$\r\n`,
      ),
  ],
  "msrp/report-headers": ["session", report()],
  "msrp/report-unwanted": ["session", report("Status: 000 200")],
  "msrp/no-success-report": ["session", add("MSRP sds", "Success-Report: yes"), delay("bye", 5)],

  "http/syntax": ["file", set("upload", "Host:", "Host :")],
  "http/irregular": [
    "file",
    drop("upload-201", "Content-Length"),
    set("upload-201", /$/, "stored\r\n"),
    (scene) =>
      scene
        .http("again", A, S, ["GET /files/7 HTTP/1.1", "Host: msf.example.org"])
        .http("again-404", S, A, ["HTTP/1.1 404 Gone"]),
  ],
  "http/host": ["file", drop("upload", "Host")],
  "http/host-of-target": ["file", set("upload", "POST /", "POST https://other.example.org/")],
  "http/no-content": ["file", set("upload-201", "201", "204")],
  "http/content-type": ["file", drop("download-200", "Content-Type")],
  "http/401-challenge": ["file", set("upload-201", "201", "401")],
  "http/405-allow": ["file", set("upload-201", "201", "405")],
  "http/206-range": ["file", set("download-200", "200", "206")],
  "fd/upload-method": ["file", set("upload", "POST", "PUT")],
  "fd/upload-token": ["file", drop("upload", "Authorization")],
  "fd/upload-tls": [
    "file",
    (scene) => ["upload", "upload-201"].map((label) => (scene.line(label).transport = "TCP")),
  ],
  "fd/upload-parts": ["file", dropPart("upload", "octet-stream")],
  "fd/upload-info": ["file", omit("upload", "mcdata-calling-user-id")],
  "fd/upload-group": ["file", omit("upload", "mcdata-request-uri")],
  "fd/upload-length": ["file", set("upload", "Length: 4\r", "Length: 5\r")],
  "fd/upload-location": ["file", drop("upload-201", "Location")],
  "fd/upload-status": ["file", set("upload-201", "201", "200")],
  "fd/download-token": ["file", drop("download", "Authorization")],
  "fd/service": ["file", drop("fd", "P-Preferred-Service")],
  "fd/asserted-service": ["file", drop("relay", "P-Asserted-Service")],
  "fd/discovery-answer": ["file", omit("found", "mcdata-controller-psi")],
  "fd/request-type": ["file", omit("fd", "request-type")],
  "fd/one-to-one-target": ["file", set("fd", "group-fd", "one-to-one-fd")],
  "fd/group-identities": ["file", omit("fd", "mcdata-client-id")],
  "fd/bodies": ["file", set("fd", "\x04https", "\x01https")],
  "fd/deferred-list": ["file", set("deferred", "\x0b", "\x0c\x00")],
  "fd/invite": ["fileByMsrp", dropPart("invite", "signalling")],
  "fd/file-selector": ["fileByMsrp", drop("invite", "a=file-selector")],
  "fd/transfer-id": ["fileByMsrp", set("invite-200", "id:one", "id:two")],
  "fd/file-type": ["fileByMsrp", set("MSRP first", "vnd.3gpp.mcdata-file", "octet-stream")],
  "fd/file-size": ["fileByMsrp", set("invite", "size:8", "size:9")],

  "mime/syntax": ["sds", set("sds", "--b--\r\n", "")],
  "mime/irregular": ["sds", set("sds", /<\/?mcdataURI>/g, "")],
  "mime/part-type": ["sds", set("sds", `Content-Type: ${PAYLOAD}`, "Content-ID: <a@b>")],
  "mime/sdp-first": [
    "session",
    set("invite", "\r\n\r\n--b", "\r\n\r\n--b\r\nContent-Type: text/plain\r\n\r\nhi\r\n--b"),
  ],
  "xml/mcdata-info": ["sds", set("sds", "</mcdatainfo>", "")],
  "xml/resource-lists": ["sds", set("notice", "uri=", "url=")],
  "xml/mcptt-info": ["call", set("invite", "</mcpttinfo>", "")],
  "xml/mcvideo-info": ["call", set("invite", "mcptt-info", "mcvideo-info")],
  "xml/info-order": ["sds", addParam("relay", "alert-ind", "false")],
  "xml/info-unknown-element": ["sds", addParam("sds", "mcdata-colour", "sip:red@example.org")],
  "xml/info-request-type": ["sds", set("relay", "group-sds", "groups")],
  "xml/info-boolean": ["alert", set("relay", ">true<", ">yes<")],
  "xml/info-identity": ["sds", set("sds", "sip:fire", "fire")],
  "mcdata/signalling-syntax": ["sds", set("sds", SDS, SDS.slice(0, 20))],
  "mcdata/payload-syntax": ["sds", set("sds", "hello", "he")],
  "mcdata/part-content": ["sds", set("sds", DATA, SDS)],
  "mcdata/payload-count": ["sds", set("sds", "\x03\x01\x78", "\x03\x02\x78")],
  "mcdata/payload-content-type": ["sds", set("sds", "\x01hello", "\x63hello")],
  "mcdata/disposition-request": ["sds", ...asks("\x87")],
  "mcdata/notification-type": ["sds", notifies("\x09")],
  "mcdata/two-application-ids": [
    "sds",
    set("sds", `${IDS}\x81`, `${IDS}\x22\x01\x81\x7d${sized("\x01app")}`),
  ],
  "mcdata/date": ["sds", delay("sds", 1000)],
  "mcdata/message-id-zero": ["sds", set("sds", "MESSAGE-ID-00001", "\0".repeat(16))],
  "mcdata/file-url": ["file", set("fd", FILE_URL, FILE_URL.replace("://", "   "))],
  "mcdata/warning-form": ["sds", add("sds-202", 'Warning: 301 example.org "116 not a member"')],

  "sds/accept-contact-tag": ["sds", set("sds", ";require;explicit", "")],
  "sds/accept-contact-icsi": ["sds", drop("sds", "Accept-Contact: \\*;\\+g.3gpp.icsi")],
  "sds/preferred-service": ["sds", drop("notice", "P-Preferred-Service")],
  "sds/asserted-service": ["sds", drop("relay", "P-Asserted-Service")],
  "sds/server-accept-contact": ["sds", drop("relay", "Accept-Contact: \\*;\\+g.3gpp.icsi")],
  "sds/server-identities": ["sds", omit("relay", "mcdata-calling-user-id")],
  "sds/server-group": ["sds", omit("relay", "mcdata-calling-group-id")],
  "sds/bodies": ["sds", dropPart("sds", "payload")],
  "sds/request-type": ["sds", set("sds", "group-sds", "group-fd")],
  "sds/group-identities": ["sds", omit("sds", "mcdata-client-id")],
  "sds/one-to-one-target": ["sds", set("sds", "group-sds", "one-to-one-sds")],
  "sds/calling-user": ["sds", addParam("sds", "mcdata-calling-user-id", "sip:alice@example.org")],
  "sds/status-to-group": [
    "sds",
    set("sds", "group-sds", "one-to-one-sds"),
    set("sds", sized("\x01hello"), sized("\x061")),
  ],
  "sds/client-answer": ["sds", set("relay-200", "200", "202")],
  "sds/notification-target": ["sds", dropPart("notice", "resource-lists")],
  "sds/notification-payload": [
    "sds",
    set("notice", "--b--", `--b\r\nContent-Type: ${PAYLOAD}\r\n\r\n${DATA}\r\n--b--`),
  ],
  "sds/notification-by-msrp": ["standalone", spareCarries(SIGNALLING, DELIVERED)],
  "session/contact": offers(">;+g.3gpp.mcdata.sds", ">"),
  "session/request-type": ["session", omit("invite", "request-type")],
  "session/timer": ["session", drop("invite", "Session-Expires")],
  "session/refresher": offers("Expires: 1800", "Expires: 1800;refresher=uas"),
  "session/offer": offers("TCP/MSRP", "RTP/AVP"),
  "session/offer-setup": offers("actpass", "active"),
  "session/direction": ["invited", set("invite-200", "sendrecv", "recvonly")],
  "session/accept-types": offers(` ${PAYLOAD}`, ""),
  "session/answer-protocol": ["invited", drop("invite-200", "a=setup")],
  "session/answer-require": ["invited", drop("invite-200", "Require")],
  "session/answer-refresher": ["invited", set("invite-200", "=uas", "=uac")],
  "session/answer-contact": ["invited", set("invite-200", ">;+g.3gpp.mcdata.sds", ">")],
  "session/server-contact": ["invited", set("invite", ";isfocus", "")],
  "session/binding": ["session", remove("MSRP bind", "MSRP bind-200")],
  "session/send-bodies": ["session", dropPart("MSRP sds", "payload")],
  "session/notification-bare": ["session", dropPart("MSRP sds", "payload"), set("MSRP sds", SDS, DELIVERED)],
  "session/priority": [
    "session",
    addParam("invite", "anyExt", "<imminentperil-ind>true</imminentperil-ind>"),
  ],
  "session/emergency-alert-ind": [
    "session",
    addParam("invite", "anyExt", "<emergency-ind>true</emergency-ind>"),
  ],
  "session/release-notice": ["preEstablished", drop("info", "Info-Package")],
  "standalone/service": ["standalone", drop("invite", "P-Preferred-Service")],
  "standalone/offer": ["standalone", set("invite", "sendonly", "sendrecv")],
  "standalone/answer": ["invited", set("invite", "-sds-session", "-sds"), drop("invite-200", "Require")],
  "standalone/one-message": ["standalone", spareCarries("multipart/mixed;boundary=b", SDS_BODY)],
  "standalone/bye-reason": ["standalone", drop("bye", "Reason")],
  "pre-established/refer": ["preEstablished", drop("refer", "Target-Dialog")],
  "pre-established/answer": ["preEstablished", drop("invite-200", "Supported")],

  "authorisation/register": ["register", set("register", /"urn[^,]*,/, '"')],
  "authorisation/info": ["affiliation", omit("authorise", "mcdata-client-id")],
  "authorisation/publish": ["affiliation", drop("authorise", "P-Preferred-Service")],
  "authorisation/log-off": ["affiliation", set("authorise", "4294967295", "0")],
  "affiliation/request": ["affiliation", set("publish", "4294967295", "3600")],
  "affiliation/publish": ["affiliation", set("publish", "entity=", "other=")],
  "affiliation/group": ["affiliation", set("publish", "group=", "other=")],
  "affiliation/subscribe": ["affiliation", drop("subscribe", "Accept")],
  "affiliation/status": ["affiliation", set("notify", '"affiliated"', '"joined"')],
  "alert/request": ["alert", omit("alert", "mcdata-client-id")],
  "alert/location": ["alert", dropPart("alert", "location-info")],
  "alert/to-members": ["alert", omit("relay", "mcdata-calling-user-id")],

  "conversation/message-id-reused": ["sds", resend("sds", 202), set("again", "hello", "later")],
  "conversation/message-repeated": ["sds", resend("sds", 202)],
  "conversation/content-changed": ["sds", set("relay", "hello", "hullo")],
  "conversation/unknown-message-id": ["sds", set("notice", "ID-00001", "ID-00002")],
  "conversation/unmatched-notification": ["sds", remove("relay", "relay-200")],
  "conversation/conversation-id": ["sds", set("notice", "ION-001", "ION-002")],
  "conversation/application-id": ["sds", set("notice", IDS, `${IDS}\x22\x01`)],
  "conversation/addressee": ["sds", set("notice", "sip:alice", "sip:carol")],
  "conversation/group": ["sds", omit("notice", "mcdata-calling-group-id")],
  "conversation/controller": ["sds", set("notice", "sip:controller", "sip:other")],
  "conversation/notification-by-sip": [
    "invited",
    stopAt("MSRP notice"),
    (scene) => scene.message("notice", B, S, ".sds", [[SIGNALLING, DELIVERED]]),
  ],
  "conversation/answer-to-delivery": ["sds", notifies("\x03")],
  "conversation/answer-to-read": ["sds", ...asks("\x82")],
  "conversation/read-before-delivered": ["sds", ...asks("\x83"), notifies("\x03")],
  "conversation/not-asked-for": ["sds", ...asks("")],
  "conversation/notified-twice": ["sds", resend("notice", 202)],
  "conversation/no-notification": ["sds", stopAt("notice")],
  "conversation/mandatory-download": ["file", stopAt("notice")],
  "conversation/file-url": ["file", set("fd", "files/7", "files/8")],

  "off-network/syntax": ["offNetwork", set("sds", "hello", "he")],
  "off-network/irregular": ["offNetwork", set("sds", "hello", "hello\x17")],
  "off-network/port": datagram({ destination: { address: B, port: 9000 } }),
  "off-network/time-to-live": datagram({ hopLimit: 64 }),
  "off-network/carrier": ["offNetwork", set("sds", /^./, "")],
  "off-network/addressee": ["offNetwork", set("sds", `\x7c${sized("sip:bob@example.org")}`, "")],
  "off-network/group-address": ["offNetwork", set("sds", "\x7c", "\x7b")],
  "off-network/payload-count": ["offNetwork", set("sds", `\x01${IDS}`, `\x02${IDS}`)],
};
