/** Short conforming exchanges between two clients and a server, with a name on each message so that a test can break one. */
import { record } from "../../src/flows/record.js";
import { auditCapture, type CaptureAudit } from "../../src/judge/audit/audit-capture.js";
import { NO_PIXIT, Settings } from "../../src/judge/settings.js";
import { loadRules } from "../../src/rules/load.js";
import { pcapFile, saveCapture, START_TIME } from "../support/network/capture-files.js";
import { Script, type Line } from "../support/judging/script.js";

export const [A, B, S] = ["192.0.2.11", "192.0.2.12", "192.0.2.1"];
export const ICSI = "urn:urn-7:3gpp-service.ims.icsi.mcdata";
export const FILE_URL = "https://msf.example.org/files/7";

/** MCData messages (TS 24.282 15), one character for each octet. The UUIDs are letters, so that a test can change them. */
const DATE = `\x00${Buffer.from(START_TIME.toString(16), "hex").toString("latin1")}`;
export const IDS = "CONVERSATION-001MESSAGE-ID-00001";
export const sized = (text: string) => `\x00${String.fromCharCode(text.length)}${text}`;
export const SDS = `\x01${DATE}${IDS}\x81`;
export const DATA = `\x03\x01\x78${sized("\x01hello")}`;
export const DELIVERED = `\x05\x02${DATE}${IDS}`;
const FD = `\x02${DATE}${IDS}`;

type Part = [type: string, content: string];
export const SIGNALLING = "application/vnd.3gpp.mcdata-signalling";
export const PAYLOAD = "application/vnd.3gpp.mcdata-payload";

export function element(name: string, value: string): string {
  if (name === "request-type" || name === "anyExt") return `<${name}>${value}</${name}>`;
  const wrapper =
    name === "alert-ind" ? "mcdataBoolean" : name === "mcdata-access-token" ? "mcdataString" : "mcdataURI";
  return `<${name} type="Normal"><${wrapper}>${value}</${wrapper}></${name}>`;
}

function info(params: Record<string, string>): Part {
  const inner = Object.entries(params).map(([name, value]) => element(name, value));
  return [
    "application/vnd.3gpp.mcdata-info+xml",
    `<mcdatainfo xmlns="urn:3gpp:ns:mcdataInfo:1.0"><mcdata-Params>${inner.join("")}</mcdata-Params></mcdatainfo>`,
  ];
}

const list = (uri: string): Part => [
  "application/resource-lists+xml",
  `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="${uri}"/></list></resource-lists>`,
];
const [ALICE, BOB, GROUP] = ["alice", "bob", "fire"].map((name) => `sip:${name}@example.org`);
const CLIENT = { "mcdata-client-id": "urn:uuid:5b1f0c1e-8d0e-4a53-9a55-0d5c1c6f2a11" };
const toGroup = (type: string) => info({ "request-type": type, "mcdata-request-uri": GROUP, ...CLIENT });
const toMember = (type: string) =>
  info({
    "request-type": type,
    "mcdata-request-uri": BOB,
    "mcdata-calling-user-id": ALICE,
    "mcdata-calling-group-id": GROUP,
    "mcdata-controller-psi": "sip:controller@example.org",
  });

function bodyOf(parts: Part[]): Part {
  if (parts.length < 2) return parts[0] ?? ["", ""];
  const inner = parts.map(([type, content]) => `--b\r\nContent-Type: ${type}\r\n\r\n${content}\r\n`);
  return ["multipart/mixed;boundary=b", `${inner.join("")}--b--\r\n`];
}

function textOf(head: string[], parts: Part[]): string {
  const [type, body] = bodyOf(parts);
  return [
    ...head,
    ...(type ? [`Content-Type: ${type}`] : []),
    `Content-Length: ${body.length}`,
    "",
    body,
  ].join("\r\n");
}

const icsiTag = (service: string) => `+g.3gpp.icsi-ref="${encodeURIComponent(ICSI + service)}"`;
const tags = (service: string) => `;+g.3gpp.mcdata${service};${icsiTag(service)}`;
const serviceHeaders = (from: string, service: string) => [
  `Accept-Contact: *;+g.3gpp.mcdata${service};require;explicit`,
  `Accept-Contact: *;${icsiTag(service)};require;explicit`,
  `P-${from === S ? "Asserted" : "Preferred"}-Service: ${ICSI}${service}`,
];

function sdp(host: string, ...media: string[]): Part {
  return [
    "application/sdp",
    ["v=0", `o=- 1 1 IN IP4 ${host}`, "s=-", `c=IN IP4 ${host}`, "t=0 0", ...media, ""].join("\r\n"),
  ];
}

const pathOf = (host: string) => `msrp://${host}:2855/${host === S ? "srv" : "cli"};tcp`;
const msrpSdp = (host: string, direction: string, setup: string, ...more: string[]) =>
  sdp(
    host,
    "m=message 2855 TCP/MSRP *",
    `a=path:${pathOf(host)}`,
    `a=accept-types:${SIGNALLING} ${PAYLOAD}`,
    `a=${direction}`,
    `a=setup:${setup}`,
    ...more,
  );
const audioSdp = (host: string) =>
  sdp(host, "m=audio 4000 RTP/AVP 0", "a=sendrecv", "m=application 4002 udp MCPTT");

interface RequestOptions {
  call?: string;
  cseq?: number;
  branch?: string;
  uri?: string;
  /** The request is in the dialog of its call. */
  inDialog?: boolean;
}

export class Scene extends Script {
  private readonly links = new Map<string, NonNullable<Line["link"]>>();

  constructor() {
    super([]);
    this.tailSeconds = 40;
  }

  /** Each pair of hosts has one TCP connection for each port, which the first sender opens. */
  put(label: string, from: string, to: string, text: string, port = 5060): this {
    const key = `${[from, to].sort().join()} ${port}`;
    const link = this.links.get(key) ?? {
      client: { address: from, port: 40_000 + this.links.size },
      server: { address: to, port },
    };
    this.links.set(key, link);
    const [source, destination] =
      link.client.address === from ? [link.client, link.server] : [link.server, link.client];
    const time = (this.lines.at(-1)?.time ?? START_TIME) + 0.01;
    this.lines.push({
      time,
      label,
      frame: 0,
      source,
      destination,
      link,
      text,
      transport: port === 443 ? "TLS" : "TCP",
    });
    return this;
  }

  request(
    label: string,
    from: string,
    to: string,
    method: string,
    headers: string[],
    parts: Part[] = [],
    options: RequestOptions = {},
  ): this {
    const { call = label, cseq = 1, branch = label, inDialog = false, uri = `sip:u@${to}` } = options;
    const head = [
      `${method} ${uri} SIP/2.0`,
      `Via: SIP/2.0/TCP ${from};branch=z9hG4bK-${branch}`,
      "Max-Forwards: 70",
      `From: <sip:u@${from}>;tag=${from}`,
      `To: <sip:u@${to}>${inDialog ? `;tag=${to}` : ""}`,
      `Call-ID: ${call}`,
      `CSeq: ${cseq} ${method}`,
    ];
    return this.put(label, from, to, textOf([...head, ...headers], parts));
  }

  /** The response to the request "x" is named "x-200". */
  respond(label: string, status: number, headers: string[] = [], parts: Part[] = []): this {
    const { text, source, destination } = this.line(label);
    const copied = text
      .split("\r\n\r\n")[0]
      .split("\r\n")
      .filter((line) => /^(Via|From|To|Call-ID|CSeq|Record-Route):/.test(line))
      .map((line) => (/^To:.*>$/.test(line) ? `${line};tag=${destination.address}` : line));
    return this.put(
      `${label}-${status}`,
      destination.address,
      source.address,
      textOf([`SIP/2.0 ${status} Said`, ...copied, ...headers], parts),
    );
  }

  message(label: string, from: string, to: string, service: string, parts: Part[]): this {
    return this.request(label, from, to, "MESSAGE", serviceHeaders(from, service), parts).respond(
      label,
      to === S ? 202 : 200,
    );
  }

  register(host: string, label = "register"): this {
    const contact = `Contact: <sip:u@${host}>;+g.3gpp.icsi-ref="${[ICSI, `${ICSI}.sds`].map(encodeURIComponent).join()}"`;
    return this.request(label, host, S, "REGISTER", [contact], [], { uri: "sip:example.org" }).respond(
      label,
      200,
      [`Contact: <sip:u@${host}>;expires=600`],
    );
  }

  session(from: string, to: string, service: string, offer: Part[], answer: Part): this {
    const contact = (host: string) =>
      `Contact: <sip:u@${host}>${tags(service)}${host === S ? ";isfocus" : ""}`;
    return this.request(
      "invite",
      from,
      to,
      "INVITE",
      [contact(from), ...serviceHeaders(from, service), "Supported: timer", "Session-Expires: 1800"],
      offer,
    )
      .respond(
        "invite",
        200,
        [contact(to), "Require: timer", "Supported: norefersub", "Session-Expires: 1800;refresher=uas"],
        [answer],
      )
      .request("ack", from, to, "ACK", [], [], { call: "invite", inDialog: true });
  }

  bye(from: string, to: string): this {
    return this.request("bye", from, to, "BYE", ['Reason: SIP;cause=200;text="transmission succeeded"'], [], {
      call: "invite",
      cseq: 2,
      inDialog: true,
    }).respond("bye", 200);
  }

  /** The lines are named "MSRP x" and "MSRP x-200". `range` makes it a chunk of the message "chunked". */
  send(name: string, from: string, to: string, parts: Part[] = [], range?: string): this {
    const [type, body] = bodyOf(parts);
    const paths = (first: string, second: string) =>
      `To-Path: ${pathOf(first)}\r\nFrom-Path: ${pathOf(second)}\r\n`;
    const id = `tx-${name}`;
    const content = type ? `Content-Type: ${type}\r\n\r\n${body}\r\n` : "";
    const head = `Message-ID: id-${range ? "chunked" : name}\r\nByte-Range: ${range ?? `1-${body.length}/${body.length}`}\r\n`;
    const flag = range?.startsWith("1-") ? "+" : "$";
    this.put(
      `MSRP ${name}`,
      from,
      to,
      `MSRP ${id} SEND\r\n${paths(to, from)}${head}${content}-------${id}${flag}\r\n`,
      2855,
    );
    return this.put(
      `MSRP ${name}-200`,
      to,
      from,
      `MSRP ${id} 200 OK\r\n${paths(from, to)}-------${id}$\r\n`,
      2855,
    );
  }

  http(label: string, from: string, to: string, head: string[], parts: Part[] = []): this {
    return this.put(label, from, to, textOf(head, parts), 443);
  }

  /** Sends all SIP by UDP. */
  overUdp(): this {
    for (const line of this.lines.filter(({ link }) => link?.server.port === 5060))
      Object.assign(line, {
        link: undefined,
        transport: "UDP",
        text: line.text.replace("SIP/2.0/TCP", "SIP/2.0/UDP"),
      });
    return this;
  }

  save(): string {
    return saveCapture(pcapFile(this.frames()));
  }
}

export async function auditFile(path: string): Promise<CaptureAudit> {
  return auditCapture(await record([path], { digest: false }), new Settings(await loadRules(), NO_PIXIT));
}

const SDS_PARTS: Part[] = [
  [SIGNALLING, SDS],
  [PAYLOAD, DATA],
];
const NOTIFICATION: Part[] = [
  info({ "mcdata-calling-group-id": GROUP, "mcdata-controller-psi": "sip:controller@example.org" }),
  list(ALICE),
  [SIGNALLING, DELIVERED],
];
const FILE = "application/vnd.3gpp.mcdata-file";
const SELECTOR = ['a=file-selector:name:"a.txt" type:text/plain size:8', "a=file-transfer-id:one"];
const PRESENCE = (status: string): Part => [
  "application/pidf+xml",
  `<presence xmlns="urn:ietf:params:xml:ns:pidf" entity="${ALICE}"><tuple id="c"><status><affiliation group="${GROUP}"${status}/></status></tuple></presence>`,
];
const BASE = [`P-Preferred-Service: ${ICSI}`, "Expires: 4294967295"];
const PUBLISHED = ["SIP-ETag: e1", "Expires: 4294967295"];
const HTTP = ["Host: msf.example.org", "Authorization: Bearer abc"];
const inCall = (cseq: number): RequestOptions => ({ call: "invite", cseq, inDialog: true });
const contactOf = (host: string) => `Contact: <sip:u@${host}>`;

export const SCENES = {
  register: () => new Scene().register(A),
  options: () => new Scene().request("options", A, S, "OPTIONS", []).respond("options", 200),
  sds: () =>
    new Scene()
      .register(B)
      .message("sds", A, S, ".sds", [toGroup("group-sds"), ...SDS_PARTS])
      .message("relay", S, B, ".sds", [toMember("group-sds"), ...SDS_PARTS])
      .message("notice", B, S, ".sds", NOTIFICATION)
      .message("back", S, A, ".sds", [info({ "mcdata-calling-user-id": BOB }), [SIGNALLING, DELIVERED]]),
  call: () => {
    const route = "Route: <sip:proxy.example.org;lr>";
    const timer = "Session-Expires: 1800;refresher=uac";
    const mcptt: Part = [
      "application/vnd.3gpp.mcptt-info+xml",
      '<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params><session-type>prearranged</session-type></mcptt-Params></mcpttinfo>',
    ];
    const reliable = (rseq: number) => [contactOf(S), `Record-${route}`, "Require: 100rel", `RSeq: ${rseq}`];
    return new Scene()
      .request(
        "invite",
        A,
        S,
        "INVITE",
        [contactOf(A), "Supported: 100rel, timer", "Session-Expires: 1800"],
        [audioSdp(A), mcptt],
      )
      .respond("invite", 100)
      .respond("invite", 180, reliable(1))
      .request("prack", A, S, "PRACK", [route, "RAck: 1 1 INVITE"], [], inCall(2))
      .respond("prack", 200)
      .respond("invite", 183, reliable(2))
      .request("prack2", A, S, "PRACK", [route, "RAck: 2 1 INVITE"], [], inCall(3))
      .respond("prack2", 200)
      .respond("invite", 200, [contactOf(S), `Record-${route}`, "Require: timer", timer], [audioSdp(S)])
      .request("ack", A, S, "ACK", [route], [], inCall(1))
      .request(
        "update",
        A,
        S,
        "UPDATE",
        [route, contactOf(A), "Supported: timer", timer],
        [audioSdp(A)],
        inCall(4),
      )
      .respond("update", 200, [contactOf(S), "Require: timer", timer], [audioSdp(S)])
      .request("bye", A, S, "BYE", [route], [], inCall(5))
      .respond("bye", 200);
  },
  cancel: () =>
    new Scene()
      .register(B)
      .request("invite", S, B, "INVITE", [contactOf(S)], [audioSdp(S)])
      .respond("invite", 180)
      .request("cancel", S, B, "CANCEL", [], [], { call: "invite", branch: "invite" })
      .respond("cancel", 200)
      .respond("invite", 487)
      .request("ack", S, B, "ACK", [], [], { ...inCall(1), branch: "invite" }),
  affiliation: () => {
    const user = info({ "mcdata-request-uri": ALICE });
    return new Scene()
      .request(
        "authorise",
        A,
        S,
        "PUBLISH",
        [...BASE, "Event: poc-settings"],
        [info({ "mcdata-access-token": "abc", ...CLIENT })],
      )
      .respond("authorise", 200, PUBLISHED)
      .request("publish", A, S, "PUBLISH", [...BASE, "Event: presence"], [user, PRESENCE("")])
      .respond("publish", 200, PUBLISHED)
      .request(
        "subscribe",
        A,
        S,
        "SUBSCRIBE",
        [...BASE, "Event: presence", "Accept: application/pidf+xml", contactOf(A)],
        [user],
      )
      .respond("subscribe", 200, ["Expires: 600", contactOf(S)])
      .request(
        "notify",
        S,
        A,
        "NOTIFY",
        ["Event: presence", "Subscription-State: active;expires=600", contactOf(S)],
        [PRESENCE(' status="affiliated"')],
        { call: "subscribe", inDialog: true },
      )
      .respond("notify", 200);
  },
  alert: () =>
    new Scene()
      .register(B)
      .message("alert", A, S, "", [
        info({ "mcdata-request-uri": GROUP, "alert-ind": "true", ...CLIENT }),
        [
          "application/vnd.3gpp.mcdata-location-info+xml",
          '<location-info><Report ReportType="Emergency"/></location-info>',
        ],
      ])
      .message("relay", S, B, "", [
        info({ "mcdata-calling-user-id": ALICE, "mcdata-calling-group-id": GROUP, "alert-ind": "true" }),
      ]),
  session: () =>
    new Scene()
      .session(
        A,
        S,
        ".sds",
        [msrpSdp(A, "sendrecv", "actpass"), toGroup("group-sds-session")],
        msrpSdp(S, "sendrecv", "passive"),
      )
      .send("bind", A, S)
      .send("sds", A, S, SDS_PARTS)
      .bye(A, S),
  invited: () =>
    new Scene()
      .register(B)
      .session(
        S,
        B,
        ".sds",
        [msrpSdp(S, "sendrecv", "actpass"), toMember("group-sds-session")],
        msrpSdp(B, "sendrecv", "passive"),
      )
      .send("bind", S, B)
      .send("sds", S, B, SDS_PARTS)
      .send("notice", B, S, [[SIGNALLING, DELIVERED]])
      .bye(S, B),
  standalone: () =>
    new Scene()
      .session(
        A,
        S,
        ".sds",
        [msrpSdp(A, "sendonly", "actpass"), toGroup("group-sds")],
        msrpSdp(S, "recvonly", "passive"),
      )
      .send("bind", A, S)
      .send("sds", A, S, SDS_PARTS)
      .send("spare", A, S)
      .bye(A, S),
  preEstablished: () =>
    new Scene()
      .session(
        A,
        S,
        ".sds",
        [
          msrpSdp(A, "sendrecv", "actpass"),
          info({ anyExt: "<pre-established-session-ind>true</pre-established-session-ind>" }),
        ],
        msrpSdp(S, "sendrecv", "passive"),
      )
      .request(
        "refer",
        A,
        S,
        "REFER",
        [
          ...serviceHeaders(A, ".sds"),
          contactOf(A),
          "Refer-To: <cid:list@example.org>",
          "Refer-Sub: false",
          "Supported: norefersub",
          "Require: multiple-refer",
          "Target-Dialog: invite",
        ],
        [list(BOB)],
      )
      .respond("refer", 200)
      .request(
        "info",
        S,
        A,
        "INFO",
        ["Info-Package: g.3gpp.mcdata-com-release"],
        [[SIGNALLING, "\x0a\x01"]],
        inCall(1),
      )
      .respond("info", 200),
  fileByMsrp: () =>
    new Scene()
      .session(
        A,
        S,
        ".fd",
        [msrpSdp(A, "sendonly", "actpass", ...SELECTOR), toGroup("group-fd"), [SIGNALLING, FD]],
        msrpSdp(S, "recvonly", "passive", ...SELECTOR),
      )
      .send("bind", A, S)
      .send("first", A, S, [[FILE, "abcd"]], "1-4/8")
      .send("last", A, S, [[FILE, "efgh"]], "5-8/8")
      .bye(A, S),
  file: () => {
    const offer = (mandatory: string): Part => [
      SIGNALLING,
      `${FD}${mandatory}\x78${sized(`\x04${FILE_URL}`)}`,
    ];
    return new Scene()
      .register(B)
      .message("found", S, A, ".fd", [
        info({ "request-type": "msf-disc-res", "mcdata-controller-psi": "https://msf.example.org/files" }),
      ])
      .http(
        "upload",
        A,
        S,
        ["POST /files HTTP/1.1", ...HTTP],
        [
          info({ "request-type": "group-fd", "mcdata-request-uri": GROUP, "mcdata-calling-user-id": ALICE }),
          ["application/octet-stream\r\nContent-Length: 4", "abcd"],
        ],
      )
      .http("upload-201", S, A, ["HTTP/1.1 201 Created", `Location: ${FILE_URL}`])
      .message("fd", A, S, ".fd", [toGroup("group-fd"), offer("")])
      .message("relay", S, B, ".fd", [toMember("group-fd"), offer("\xa1")])
      .message("notice", B, S, ".fd", [...NOTIFICATION.slice(0, 2), [SIGNALLING, `\x06\x01${DATE}${IDS}`]])
      .http("download", B, S, ["GET /files/7 HTTP/1.1", ...HTTP])
      .http("download-200", S, B, ["HTTP/1.1 200 OK"], [["application/octet-stream", "abcd"]])
      .message("deferred", A, S, ".fd", [[SIGNALLING, "\x0b"]]);
  },
  offNetwork: () => {
    const scene = new Scene();
    const [source, destination] = [A, B].map((address) => ({ address, port: 8809 }));
    const text = `\x15\x07${DATE}\x01${IDS}${sized(ALICE)}\x7c${sized(BOB)}\x78${sized("\x01hello")}`;
    scene.lines.push({
      time: START_TIME,
      label: "sds",
      frame: 0,
      source,
      destination,
      transport: "UDP",
      hopLimit: 255,
      text,
    });
    return scene;
  },
};
