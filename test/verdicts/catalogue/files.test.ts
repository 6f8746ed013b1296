import { describe } from "vitest";
import { edit, type Script } from "../../support/judging/script.js";
import { exchange, resend, setStatus } from "../scenarios.js";
import { moveBefore, OFFSETS, omit, recognised, setOctets, withoutElement } from "./edits.js";

const message = (script: Script, nth = 1) => exchange(script, "SIP MESSAGE", nth);
const send = (script: Script, nth: number) => exchange(script, "MSRP SEND", nth);
const bye = (script: Script) => exchange(script, "SIP BYE");
const invite = (script: Script) => script.line("SIP INVITE");
const upload = (script: Script) => exchange(script, "HTTP POST");
const download = (script: Script) => exchange(script, "HTTP GET");
const REJECTED = 2;

describe("6.2.5, an upload for one user", () => {
  recognised("6.2.5-pass.pcap", {
    "no discovery": { change: (s) => s.remove(...message(s, 1), ...message(s, 2)), expect: "6.2.5 pass" },
    "no completion is asked for, and none is reported": {
      change: (s) => (setOctets(message(s, 3)[0], OFFSETS.firstOption), omit(s, ...message(s, 5))),
      expect: "6.2.5 pass TP2-request~",
    },
    "the SS never reports completion": {
      change: (s) => omit(s, ...message(s, 5)),
      expect: "6.2.5 inconclusive TP3-completed?",
    },
    "the upload names the request type of a group": {
      change: (s) => edit(upload(s)[0], "one-to-one-fd", "group-fd"),
      expect: "6.2.5 fail TP2-upload!",
    },
    "the request does": {
      change: (s) => edit(message(s, 3)[0], "one-to-one-fd", "group-fd"),
      expect: "6.2.5 fail TP2-request!",
    },
    "no bearer token": {
      change: (s) => edit(upload(s)[0], /^Authorization.*\r\n/im, ""),
      expect: "6.2.5 fail TP2-upload!",
    },
    "another URL than the Location": {
      change: (s) => edit(message(s, 3)[0], "files/1", "files/2"),
      expect: "6.2.5 fail TP2-request!",
    },
    "the request before the 201": {
      change: (s) => moveBefore(s, [message(s, 3)[0]], upload(s)[1]),
      expect: "6.2.5 fail TP2-request!",
    },
    "no request": {
      change: (s) => omit(s.stopAt(message(s, 3)[0])),
      expect: "6.2.5 fail TP2-request!",
    },
    "a download that is not mandatory is another test case's": {
      change: (s) => setOctets(message(s, 3)[0], OFFSETS.firstOption + 1),
      expect: "",
    },
  });
});

describe("6.2.7, an upload for the group", () => {
  recognised("6.2.7-pass.pcap", {
    "the SS never notifies": {
      change: (s) => omit(s, ...message(s, 4)),
      expect: "6.2.7 inconclusive TP3-accepted?",
    },
    "no answer to the notification": {
      change: (s) => omit(s, message(s, 4)[1]),
      expect: "6.2.7 fail TP3-accepted!",
    },
    "no request fails whichever test case it is": {
      change: (s) => omit(s.stopAt(message(s, 3)[0])),
      expect: "6.2.7=6.2.13 fail TP1-discovery? TP2-request!",
    },
  });
});

describe("6.2.8, a download", () => {
  const otherGet = (script: Script) => {
    const [get, answer] = download(script);
    const copy = script.insertAfter(message(script, 2)[1], get);
    script.insertAfter(copy, answer);
    edit(copy, "/files/1", "/org.3gpp.mcdata.user-profile/users/a");
  };
  recognised("6.2.8-pass.pcap", {
    "the download before ACCEPTED": {
      change: (s) => moveBefore(s, download(s), message(s, 2)[0]),
      expect: "6.2.8 pass",
    },
    "a GET of a document from the same host comes first": { change: otherGet, expect: "6.2.8 pass" },
    "REJECTED for ACCEPTED": {
      change: (s) => setOctets(message(s, 2)[0], OFFSETS.notificationType, REJECTED),
      expect: "6.2.8 fail TP1-accepted!",
    },
    "ACCEPTED for another message": {
      change: (s) => setOctets(message(s, 2)[0], OFFSETS.notifiedMessageId, 0),
      expect: "6.2.8 fail TP1-accepted!",
    },
    "ACCEPTED without the group": {
      change: (s) => withoutElement(message(s, 2)[0], "mcdata-calling-group-id"),
      expect: "6.2.8 fail TP1-accepted!",
    },
    "the file's path on another host": {
      change: (s) => edit(download(s)[0], /msf\.example/g, "other.example"),
      expect: "6.2.8 fail TP1-download!",
    },
    "no bearer token, which only implementations are known to send": {
      change: (s) => edit(download(s)[0], /^Authorization.*\r\n/im, ""),
      expect: "6.2.8 pass TP1-download~",
    },
    "no GET, where the capture shows no HTTP at all": {
      change: (s) => omit(s, ...download(s)),
      expect: "6.2.8 inconclusive TP1-download?",
    },
    "the SS has lost the file": {
      change: (s) => setStatus(download(s)[1], "404 Not Found"),
      expect: "6.2.8 inconclusive TP1-download?",
    },
    "the SS sends no request type": {
      change: (s) => withoutElement(message(s)[0], "request-type"),
      expect: "6.2.8 pass TP1-request~",
    },
  });
});

describe("6.2.6, a download that is reported as completed", () => {
  recognised("6.2.6-pass.pcap", {
    "no ACCEPTED": { change: (s) => omit(s, ...message(s, 2)), expect: "6.2.6 fail TP1-accepted!" },
    "no COMPLETED": { change: (s) => omit(s, ...message(s, 3)), expect: "6.2.6 fail TP2-completed!" },
    "COMPLETED before the file has come": {
      change: (s) => moveBefore(s, message(s, 3), download(s)[1]),
      expect: "6.2.6 fail TP2-completed!",
    },
    "ACCEPTED twice": {
      change: (s) => resend(s, message(s, 2)[1], message(s, 2)),
      expect: "6.2.6 fail TP1-accepted!",
    },
  });
});

describe("6.2.11, a file from the UE by MSRP", () => {
  const offer = (script: Script, from: RegExp, to: string) =>
    exchange(script, "SIP INVITE").map((line) => edit(line, from, to));
  recognised("6.2.11-pass.pcap", {
    "a file that is shorter than its offer": {
      change: (s) => offer(s, /size:3014/, "size:4000"),
      expect: "6.2.11 fail TP2-file!",
      says: /shorter/,
    },
    "a file that is longer": {
      change: (s) => offer(s, /size:3014/, "size:3000"),
      expect: "6.2.11 fail TP2-file!",
      says: /longer/,
    },
    "another hash": {
      change: (s) => offer(s, /hash:sha-1:..:../, "hash:sha-1:00:00"),
      expect: "6.2.11 fail TP2-file!",
      says: /another hash/,
    },
    "a hash that we do not compute": {
      change: (s) => offer(s, /hash:sha-1/, "hash:sha-512"),
      expect: "6.2.11 pass",
    },
    "no file attributes": {
      change: (s) => offer(s, /a=file-selector.*\r\n/, ""),
      expect: "6.2.11 pass TP1-call~",
    },
    "no completion is asked for": {
      change: (s) => (setOctets(invite(s), OFFSETS.firstOption), omit(s, ...message(s))),
      expect: "6.2.11 pass TP1-call~",
    },
    "the request type of an SDS": {
      change: (s) => edit(invite(s), "group-fd", "group-sds"),
      expect: "6.2.11 fail TP1-call!",
    },
    "no file": { change: (s) => s.remove(...send(s, 2)), expect: "6.2.11 fail TP2-file!" },
  });
});

describe("6.2.10, a file to the UE by MSRP", () => {
  recognised("6.2.10-pass.pcap", {
    "COMPLETED before the BYE": {
      change: (s) => moveBefore(s, message(s), bye(s)[0]),
      expect: "6.2.10 pass",
    },
    "COMPLETED before the file is surplus": {
      change: (s) => moveBefore(s, message(s), send(s, 2)[0]),
      expect: "6.2.10 fail TP2-bind! TP3-completed?",
    },
    "the SS's file is not the offered one, and the UE reports nothing": {
      change: (s) => (
        exchange(s, "SIP INVITE").map((line) => edit(line, /hash:sha-1:..:../, "hash:sha-1:00:00")),
        omit(s, ...message(s))
      ),
      expect: "6.2.10 inconclusive TP2-file? TP3-completed?",
    },
    "the UE declines": {
      change: (s) => (
        setStatus(exchange(s, "SIP INVITE")[1], "480 Unavailable"),
        omit(s.stopAt(send(s, 1)[0]))
      ),
      expect: "6.2.10 fail TP1-call!",
    },
  });
});
