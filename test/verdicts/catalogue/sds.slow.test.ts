import { describe, expect, it } from "vitest";
import { edit, Script, type Line } from "../../support/judging/script.js";
import { append, exchange, resend, retransmit, setStatus } from "../scenarios.js";
import { moveBefore, OFFSETS, omit, recognised, setOctets, withoutElement } from "./edits.js";

const message = (script: Script, nth = 1) => exchange(script, "SIP MESSAGE", nth);
const send = (script: Script, nth: number) => exchange(script, "MSRP SEND", nth);
const bye = (script: Script) => exchange(script, "SIP BYE");
const invite = (script: Script) => script.line("SIP INVITE");
const [DELIVERY, READ, BOTH] = [0x81, 0x82, 0x83];
const NOTIFIED = { delivered: 2, read: 3, both: 4 };
const ask = (script: Script, nth: number, ...octets: number[]) =>
  setOctets(send(script, nth)[0], OFFSETS.firstOption, ...octets);

/** The side that did not set up the dialog sends the BYE, in place of the other. */
function releaseByCallee(script: Script): void {
  const [request, response] = bye(script);
  const header = ({ text }: Line, name: string) => new RegExp(`^(?:${name}) *: *(.*)`, "im").exec(text)![1];
  const { source, destination, transport } = response;
  const route = [...invite(script).text.matchAll(/^Record-Route *:(.*)/gim)].map(
    ([, value]) => `Route:${value}`,
  );
  const shared = [
    `Via: SIP/2.0/${transport} callee.example.org;branch=z9hG4bKcallee`,
    `From: ${header(request, "To|t")}`,
    `To: ${header(request, "From|f")}`,
    `Call-ID: ${header(request, "Call-ID|i")}`,
    "CSeq: 7 BYE",
    "Content-Length: 0\r\n\r\n",
  ];
  const target = /<(.*?)>/.exec(header(invite(script), "Contact|m"))![1];
  const text = [`BYE ${target} SIP/2.0`, "Max-Forwards: 70", ...route, ...shared].join("\r\n");
  Object.assign(request, { source, destination, text });
  Object.assign(response, {
    source: destination,
    destination: source,
    text: ["SIP/2.0 200 OK", ...shared].join("\r\n"),
  });
}

describe("6.1.2, three rounds by SIP", () => {
  const round = (script: Script, nth: number) => [
    ...message(script, 2 * nth - 1),
    ...message(script, 2 * nth),
  ];
  recognised("6.1.2-pass.pcap", {
    "a second READ is surplus, and is not taken for that of the last round": {
      change: (s) => resend(s, message(s, 4)[1], message(s, 4)),
      expect: "6.1.2 fail TP2-read!",
    },
    "the rounds in another order fail nobody": {
      change: (s) => moveBefore(s, round(s, 2), s.lines[0]),
      expect: "6.1.2 inconclusive TP1-sds? TP3-sds? | 6.1.2 inconclusive TP2-sds? TP2-read? TP3-both?",
    },
    "no DELIVERED": {
      change: (s) => (s.delay(message(s, 3)[0], 40), s.remove(...message(s, 2))),
      expect: "6.1.2 fail TP1-delivered!",
    },
    "no DELIVERED on UDP, and the SS goes on as if it had it": {
      change: (s) => s.remove(...message(s, 2)),
      expect: "6.1.2 inconclusive TP1-delivered?",
    },
    "no READ on UDP, where the SS may have had it at any time": {
      change: (s) => (s.delay(message(s, 5)[0], 40), s.remove(...message(s, 4))),
      expect: "6.1.2 inconclusive TP2-read?",
    },
    "no notification in the last round": {
      change: (s) => omit(s, ...message(s, 6)),
      expect: "6.1.2 fail TP3-both!",
    },
    "DELIVERED AND READ long after TDU1": {
      change: (s) => s.delay(message(s, 6)[0], 2),
      expect: "6.1.2 fail TP3-both!",
      says: /too late for TDU1/,
    },
    "DELIVERED twice": {
      change: (s) => resend(s, message(s, 2)[1], message(s, 2)),
      expect: "6.1.2 fail TP1-delivered!",
    },
    "the UE refuses the second SDS": {
      change: (s) => (setStatus(message(s, 3)[1], "480 Unavailable"), s.remove(...message(s, 4))),
      expect: "6.1.2 fail TP2-sds!",
    },
    "the capture ends after the first round": {
      change: (s) => s.stopAt(message(s, 3)[0]),
      expect: "6.1.2 inconclusive TP2-sds?",
    },
    "a refused attempt, and then a whole one": {
      change: (s) => (
        setStatus(message(s, 1)[1], "480 Unavailable"),
        append(s.stopAt(message(s, 2)[0]), "6.1.2-pass.pcap", 20)
      ),
      expect: "6.1.2 fail TP1-sds! | 6.1.2 pass",
    },
  });
});

describe("6.1.7, a standalone SDS from the UE", () => {
  recognised("6.1.7-pass.pcap", {
    "the notification before the BYE": {
      change: (s) => moveBefore(s, message(s, 2), bye(s)[0]),
      expect: "6.1.7 pass",
    },
    "the BYE before the SDS is accepted": {
      change: (s) => moveBefore(s, [bye(s)[0]], send(s, 3)[1]),
      expect: "6.1.7 fail TP3-release!",
    },
    "no request type": {
      change: (s) => withoutElement(invite(s), "request-type"),
      expect: "6.1.7 fail TP1-call!",
    },
    "the request type of a session": {
      change: (s) => edit(invite(s), "group-sds", "group-sds-session"),
      expect: "6.1.7 fail TP1-call!",
    },
    "the request type of the counterpart": {
      change: (s) => edit(invite(s), "group-sds", "one-to-one-sds"),
      expect: "6.1.7 fail TP1-call!",
    },
    "the request type of a file": {
      change: (s) => edit(invite(s), "group-sds", "group-fd"),
      expect: "6.1.7 fail TP1-call!",
    },
    "an offer in both directions, against which only implementations speak": {
      change: (s) => edit(invite(s), "a=sendonly", "a=sendrecv"),
      expect: "6.1.7 pass TP1-call~",
    },
    "no binding": { change: (s) => s.remove(...send(s, 1)), expect: "6.1.7 fail TP2-bind!" },
    "no BYE, and the SS notifies": { change: (s) => omit(s, ...bye(s)), expect: "6.1.7 fail TP3-release!" },
    "the notification is refused": {
      change: (s) => setStatus(message(s, 2)[1], "488 Not Acceptable Here"),
      expect: "6.1.7 fail TP4-delivered!",
    },
    "the SS answers as the active end": {
      change: (s) => edit(exchange(s, "SIP INVITE")[1], "setup:passive", "setup:active"),
      expect: "6.1.7 inconclusive TP1-call? TP2-bind?",
    },
    "the SS never notifies": {
      change: (s) => omit(s, ...message(s, 2)),
      expect: "6.1.7 inconclusive TP4-delivered?",
    },
    "the SS notifies READ": {
      change: (s) => setOctets(message(s, 2)[0], OFFSETS.notificationType, NOTIFIED.read),
      expect: "6.1.7 inconclusive TP4-delivered?",
    },
  });
});

describe("6.1.8, a standalone SDS to the UE", () => {
  recognised("6.1.8-pass.pcap", {
    "the BYE before the notification": {
      change: (s) => moveBefore(s, bye(s), message(s)[0]),
      expect: "6.1.8 pass",
    },
    "a capture that begins with the notification holds no run": {
      change: (s) => s.remove(...s.lines.slice(0, s.lines.indexOf(message(s)[0]))),
      expect: "",
    },
    "no notification": { change: (s) => omit(s, ...message(s)), expect: "6.1.8 fail TP2-delivered!" },
    "no answer to the BYE": {
      change: (s) => (omit(s, bye(s)[1]), retransmit(s, bye(s)[0], 6)),
      expect: "6.1.8 fail TP3-release!",
    },
    "no answer to the SDS": { change: (s) => omit(s, send(s, 2)[1]), expect: "6.1.8 fail TP2-sds!" },
    "the SS never releases": { change: (s) => omit(s, ...bye(s)), expect: "6.1.8 inconclusive TP3-release?" },
    "a second notification before the BYE": {
      change: (s) => resend(s, message(s)[1], message(s)),
      expect: "6.1.8 fail TP2-delivered!",
    },
  });
});

describe("6.1.6, where the SS may ask for any disposition", () => {
  const notify = (script: Script, type: number, nth = 1) =>
    setOctets(message(script, nth)[0], OFFSETS.notificationType, type);
  recognised("6.1.6-pass.pcap", {
    "DELIVERED for DELIVERY": {
      change: (s) => (ask(s, 2, DELIVERY), notify(s, NOTIFIED.delivered)),
      expect: "6.1.6 pass",
    },
    "READ for DELIVERY": { change: (s) => ask(s, 2, DELIVERY), expect: "6.1.6 fail TP2-notified!" },
    "DELIVERED for READ": { change: (s) => notify(s, NOTIFIED.delivered), expect: "6.1.6 fail TP2-read!" },
    "one notification for both": {
      change: (s) => (ask(s, 2, BOTH), notify(s, NOTIFIED.both)),
      expect: "6.1.6 pass",
    },
    "two notifications for both": {
      change: (s) => (ask(s, 2, BOTH), resend(s, message(s)[1], message(s)), notify(s, NOTIFIED.delivered)),
      expect: "6.1.6 pass",
    },
    "only DELIVERED for both, since the user may not have read it": {
      change: (s) => (ask(s, 2, BOTH), notify(s, NOTIFIED.delivered), omit(s)),
      expect: "6.1.6 inconclusive TP2-read?",
    },
    "only READ for both": { change: (s) => (ask(s, 2, BOTH), omit(s)), expect: "6.1.6 fail TP2-notified!" },
    "nothing for DELIVERY": {
      change: (s) => (ask(s, 2, DELIVERY), omit(s, ...message(s))),
      expect: "6.1.6 fail TP2-notified!",
    },
    "nothing for READ": { change: (s) => omit(s, ...message(s)), expect: "6.1.6 inconclusive TP2-read?" },
    "nothing where nothing is asked for": {
      change: (s) => (ask(s, 2), omit(s, ...message(s))),
      expect: "6.1.6 pass TP2-sds~",
    },
    "MCData-Info without parameters": {
      change: (s) => withoutElement(message(s)[0], "mcdata-Params"),
      expect: "6.1.6 pass",
    },
    "no MCData-Info": {
      change: (s) =>
        edit(message(s)[0], /content-type: *application\/vnd.3gpp.mcdata-info[^]*?\r\n--.*\r\n/i, ""),
      expect: "6.1.6 pass TP2-read~",
    },
    "another controller than the INVITE's": {
      change: (s) => edit(message(s)[0], "mcdata-controlling", "another"),
      expect: "6.1.6 fail TP2-read!",
    },
  });
});

describe("6.1.9, a session from the UE", () => {
  recognised("6.1.9-pass.pcap", {
    "the request type of a group's session": {
      change: (s) => edit(invite(s), "one-to-one-sds-session", "group-sds-session"),
      expect: "6.1.9 fail TP1-call!",
    },
    "no READ before the BYE": { change: (s) => s.remove(...send(s, 5)), expect: "6.1.9 fail TP4-read!" },
    "the SS releases": { change: releaseByCallee, expect: "6.1.9 pass" },
    "READ after two minutes": { change: (s) => s.delay(send(s, 5)[0], 120), expect: "6.1.9 pass" },
    "no BYE": { change: (s) => omit(s, ...bye(s)), expect: "6.1.9 inconclusive TP5-release?" },
  });
});

describe("6.1.10, a session to the UE", () => {
  const notify = (script: Script, nth: number, type: number) =>
    setOctets(send(script, nth)[0], OFFSETS.notificationType, type);
  recognised("6.1.10-pass.pcap", {
    "the UE asks for READ, and gets it": {
      change: (s) => (ask(s, 4, READ), notify(s, 5, NOTIFIED.read)),
      expect: "6.1.10 pass",
    },
    "the UE releases": { change: releaseByCallee, expect: "6.1.10 pass" },
    "the UE releases, with another To": {
      change: (s) => (releaseByCallee(s), bye(s).map((line) => edit(line, /(?<=^To: .*sip:)/m, "x"))),
      expect: "6.1.10 fail TP5-release!",
    },
    "the UE asks for both, and gets one after the other": {
      change: (s) => (ask(s, 4, BOTH), resend(s, send(s, 5)[1], send(s, 5)), notify(s, 6, NOTIFIED.read)),
      expect: "6.1.10 pass",
    },
    "the UE asks for nothing": {
      change: (s) => (ask(s, 4), s.remove(...send(s, 5))),
      expect: "6.1.10 pass TP3-sds~",
    },
    "the SS's notification does not fit": {
      change: (s) => ask(s, 4, READ),
      expect: "6.1.10 inconclusive TP4-notified?",
    },
    "READ for DELIVERY": { change: (s) => notify(s, 3, NOTIFIED.read), expect: "6.1.10 fail TP2-notified!" },
    "no notification": { change: (s) => s.remove(...send(s, 3)), expect: "6.1.10 fail TP2-notified!" },
    "no request type": { change: (s) => withoutElement(invite(s), "request-type"), expect: "6.1.10 pass" },
  });
});

describe("the editions of 6.1.12", () => {
  const PUBLISHED = "6.1.12-pass-published-edition.pcap";
  const delivered = (script: Script) =>
    setOctets(send(script, 5)[0], OFFSETS.notificationType, NOTIFIED.delivered);

  it.each([
    ["6.1.12-pass.pcap", /early draft/],
    [PUBLISHED, /published Release 15/],
  ])("names the edition of %s", async (sample, edition) => {
    const { runs } = await (await Script.of(sample)).judge();
    expect(runs).toMatchObject([
      { wireVerdict: "pass", basis: "text", edition: expect.stringMatching(edition) },
    ]);
  });

  recognised(PUBLISHED, {
    "DELIVERED, and then READ": {
      change: (s) => {
        const [read] = resend(s, send(s, 5)[1], send(s, 5));
        setOctets(read, OFFSETS.notificationType, NOTIFIED.read);
        delivered(s);
      },
      expect: "6.1.12 pass",
    },
    "DELIVERED alone": { change: delivered, expect: "6.1.12 inconclusive 16?" },
    "the UE asks for READ": { change: (s) => (ask(s, 4, READ), delivered(s)), expect: "6.1.12 fail 12!" },
  });
});
