import { writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { saveCapture } from "../support/network/capture-files.js";
import { hex } from "../support/network/packets.js";
import { edit, Script } from "../support/judging/script.js";
import { buildIMessage, KMS } from "../support/protocols/sealing.js";
import { append, exchange, outlines, resend, scenarios, setStatus } from "./scenarios.js";

const FILE = "6.2.13-pass.pcap";
// Its MESSAGEs are: 1 location, 2 and 3 discovery, 4 the FD request, 5 another host's, 6 DEFERRED, 7 and 8 the list.
const message = (script: Script, nth: number) => exchange(script, "SIP MESSAGE", nth);
// Without it, a run that stops early fits 6.2.7 too.
const asked = { test: "6.2.13" };
const upload = (script: Script) => exchange(script, "HTTP POST", 2);
const notDeferred = (script: Script) => edit(message(script, 6)[0], "\r\n\r\n\x06\x04", "\r\n\r\n\x06\x01");

describe("file distribution", () => {
  scenarios(FILE, {
    "another bearer token than the one issued": {
      change: (s) => edit(upload(s)[0], "Bearer e", "Bearer f"),
      expect: "fail 3!",
      says: /token.*sha256:/,
    },
    "the same, behind a gap in SIP": {
      change: (s) => (edit(upload(s)[0], "Bearer e", "Bearer f"), (message(s, 2)[1].isLost = true)),
      expect: "fail 2a2? 3!",
    },
    "any token, where the token response is not captured": {
      change: (s) => (edit(upload(s)[0], "Bearer e", "Bearer f"), s.remove(...exchange(s, "HTTP POST"))),
      expect: "pass",
    },
    "another scheme": { change: (s) => edit(upload(s)[0], "Bearer ", "Basic "), expect: "fail 3!" },
    "another target": { change: (s) => edit(upload(s)[0], "/files", "/other"), expect: "fail 3!" },
    "an upload without MCData-Info": {
      change: (s) => edit(upload(s)[0], /Mcdata-Info/i, "Other"),
      expect: "fail 3!",
    },
    "an upload of the bare file to another target": {
      change: (s) =>
        edit(edit(upload(s)[0], "/files", "/other"), /Multipart\/Mixed.*/i, "application/octet-stream"),
      expect: "fail 3!",
    },
    "the SS refuses the upload": {
      change: (s) => (
        setStatus(upload(s)[1], "403 Forbidden"),
        (s.stopAt(message(s, 4)[0]).tailSeconds = 60)
      ),
      expect: "inconclusive 4?",
      inputs: asked,
    },
    "the SS stores the file elsewhere": {
      change: (s) => edit(upload(s)[1], "files/1", "files/2"),
      expect: "inconclusive 4? 5?",
    },
    "the upload is not on the tap": {
      change: (s) => s.remove(...s.lines.filter(({ link }) => link === upload(s)[0].link)),
      expect: "inconclusive 3? 5?",
    },
    "no FD request after the upload": {
      change: (s) => (s.stopAt(message(s, 4)[0]).tailSeconds = 60),
      expect: "fail 5!",
      inputs: asked,
    },
    "the FD request twice": { change: (s) => resend(s, message(s, 4)[1], message(s, 4)), expect: "fail 5!" },
    "200 for 202": { change: (s) => setStatus(message(s, 4)[1], "200 OK"), expect: "inconclusive 6?" },
    "a discovery with a wrong request type": {
      change: (s) => edit(message(s, 2)[0], "msf-disc-req", "msf-disc"),
      expect: "fail 2a1!",
    },
    "a list request of another message type": {
      change: (s) => edit(message(s, 7)[0], /[\vK](?=\r\n--|$)/, "\x0a"),
      expect: "fail 11!",
    },
    "an SDS in place of the list request": {
      change: (s) => edit(message(s, 7)[0], /[\vK](?=\r\n--|$)/, "\x01".padEnd(38, "\0")),
      expect: "fail 11!",
    },
    "the capture ends after the discovery request": {
      change: (s) => s.stopAt(message(s, 2)[1]),
      expect: "inconclusive 2a2?",
      inputs: asked,
    },
    "the user never asks for the list": {
      change: (s) => (s.stopAt(message(s, 7)[0]).tailSeconds = 90),
      expect: "inconclusive 11?",
    },
    "an accepted download is another test case": {
      change: (s) => (notDeferred(s), s.stopAt(message(s, 7)[0])),
      expect: "",
    },
    "but not where the list is asked for": { change: notDeferred, expect: "inconclusive 7?" },
    "two runs": { change: (s) => append(s, FILE), expect: "pass | pass 5~" },
    "a status run is no trace of it": {
      change: async (s) => (s.lines = (await Script.of("6.3.1-pass.pcap")).lines),
      expect: "inconclusive 2a1?",
      inputs: { test: "6.2.13" },
    },
  });
});

describe("enhanced status", () => {
  scenarios("6.3.1-pass.pcap", {
    "200 for the 202": {
      change: (s) => setStatus(message(s, 1)[1], "200 OK"),
      expect: "inconclusive 2-2B?",
    },
    "403 from the SS": {
      change: (s) => setStatus(message(s.stopAt(message(s, 2)[0]), 1)[1], "403 Forbidden"),
      expect: "inconclusive 2-2B?",
    },
    "an unanswered run, then a whole one": {
      change: async (s) =>
        append(
          Object.assign(s, await Script.of("6.3.1-fail.pcap")).stopAt(message(s, 2)[0]),
          "6.3.1-pass.pcap",
        ),
      expect: "fail 2-2B! 4? | pass",
    },
    "the status twice before its notification": {
      change: (s) => resend(s, message(s, 1)[1], message(s, 1)),
      expect: "fail 2-2B!",
      says: /surplus/,
    },
    "a fault in clear fails without keys": {
      change: (s) => edit(message(s, 1)[0], /P-Preferred-Service.*\r\n/, ""),
      expect: "fail 2-2B! 4?",
      inputs: { keys: undefined },
    },
    "the key without the user's ID": {
      change: () => undefined,
      expect: "inconclusive 2-2B? 4?",
      says: /px_MCData_ID_User_A/,
      inputs: { pixit: undefined },
    },
    "another request type, when the test is asked for": {
      change: (s) => edit(message(s, 1)[0], ">group-sds<", ">group-fd<"),
      expect: "fail 2-2B!",
      inputs: { test: "6.3.1" },
    },
  });
  scenarios("6.3.2-pass.pcap", {
    "no notification in 40 s": {
      change: (s) => (s.stopAt(message(s, 2)[0]).tailSeconds = 40),
      expect: "fail 3!",
    },
    "the same, where the SS's request cannot be read": {
      change: (s) => (s.stopAt(message(s, 2)[0]).tailSeconds = 40),
      expect: "inconclusive 1-1B? 3?",
      inputs: { keys: undefined },
    },
    "the notification before the 200": { change: (s) => (message(s, 1)[1].time += 0.1), expect: "pass 3~" },
    "a second notification after the run": {
      change: (s) => resend(s, message(s, 2)[1], message(s, 2)),
      expect: "pass",
    },
    "XML changed after it was signed": {
      change: (s) => edit(message(s, 2)[0], "<ns2:list>", "<ns2:list >"),
      expect: "fail 3!",
      says: /uthentic/,
    },
  });

  it("is judged with no CSK given, where the capture begins with the CSK upload", async () => {
    const script = await Script.of("6.3.1-pass.pcap");
    const [status] = script.lines;
    const mikey = buildIMessage({
      name: "CSK",
      id: "2a3b4c5d",
      key: hex("000102030405060708090a0b0c0d0e0f"),
    }).toString("latin1");
    const head = status.text.slice(0, status.text.indexOf("Route:")).replaceAll("MESSAGE", "PUBLISH");
    const text = `${head}Content-Type: application/mikey\r\nContent-Length: ${mikey.length}\r\n\r\n${mikey}`;
    script.insertAfter(status, { ...status, text }, -3);

    const keys = saveCapture("", "keys.yaml");
    const gmk = 'keys: [{name: GMK, id: "0a1b2c3d", key: "101112131415161718191a1b1c1d1e1f"}]\n';
    writeFileSync(keys, gmk);
    const without = await script.judge({ keys });
    expect(outlines(without)).toBe("inconclusive 2-2B? 4?");
    expect(without.runs[0].needs.join()).toMatch(/CSK 2a3b4c5d.*frame 1/);

    const kms = `kms: [{master-secret: "${KMS.masterSecret.toString("hex")}", uri: ${KMS.uri}, key-period: ${KMS.keyPeriodSeconds}}]\n`;
    const { runs } = await script.judge({ keys: saveCapture(gmk + kms, "keys.yaml") });
    expect(runs).toMatchObject([{ test: "6.3.1", verdict: "pass" }]);
  });
});
