import { describe } from "vitest";
import { edit, Script } from "../support/judging/script.js";
import {
  append,
  exchange,
  resend,
  retransmit,
  scenarios,
  setDisposition,
  setStatus,
  CSEQ_NUMBER,
  cseqOf,
  setTransaction,
  transactionOf,
} from "./scenarios.js";

// The SENDs of the plain sample are: 1 binding, 2 SDS, 3 the SS's notification, 4 the SS's SDS, 5 the UE's notification.
const PLAIN = "6.1.11-pass.pcap";
// Over TCP: 1 binding, 2 to 4 chunks, 5 and 6 the SS's, 7 DELIVERED, 8 READ.
const CHUNKED = "6.1.11-pass-chunked.pcapng";
const send = (script: Script, nth: number) => exchange(script, "MSRP SEND", nth);
const asked = { test: "6.1.11" };

describe("a message with very many faults", () => {
  scenarios(CHUNKED, {
    "fails its step, and lists only the first of them": {
      change: (s) =>
        edit(s.line("SIP INVITE"), "Max-Forwards:", `Via: ${"x,".repeat(5000)}x\r\nMax-Forwards:`),
      expect: "fail 2!",
      says: /^(?:Malformed: The Via.*\n?){20}(?!Malformed)/,
    },
  });
});

describe("a wrong identifier binds to the waiting step, and fails there alone", () => {
  scenarios(PLAIN, {
    "ACK with another To tag": {
      change: (s) => edit(s.line("SIP ACK"), /(?<=To: .*tag=)/, "x"),
      expect: "fail 4!",
      says: /To\/tag/,
    },
    "ACK with another Call-ID": {
      change: (s) => edit(s.line("SIP ACK"), "Call-ID: ", "Call-ID: x"),
      expect: "fail 4!",
      says: /Call-ID/,
    },
    "ACK with another CSeq": {
      change: (s) => edit(s.line("SIP ACK"), "CSeq: ", "CSeq: 1"),
      expect: "fail 4!",
      says: /CSeq/,
    },
    "BYE with another From tag": {
      change: (s) => exchange(s, "SIP BYE").map((line) => edit(line, /(?<=From: .*tag=)/, "x")),
      expect: "fail 15!",
    },
    "BYE with another Call-ID": {
      change: (s) => exchange(s, "SIP BYE").map((line) => edit(line, "Call-ID: ", "Call-ID: x")),
      expect: "fail 15!",
    },
    "BYE with the INVITE's CSeq": {
      change: (s) =>
        exchange(s, "SIP BYE").map((line) => edit(line, CSEQ_NUMBER, cseqOf(s.line("SIP INVITE")))),
      expect: "fail 15!",
    },
    "200 with another transaction id": {
      change: (s) => setTransaction(send(s, 3)[1], "another1"),
      expect: "fail 9!",
      says: /transaction/,
    },
    "200 with an earlier transaction's id": {
      change: (s) => setTransaction(send(s, 4)[1], transactionOf(send(s, 3)[1])),
      expect: "fail 12!",
    },
    "end-line of another transaction": {
      change: (s) => edit(send(s, 2)[0], /-------(?=\w+\$)/, "-------x"),
      expect: "fail 7a1!",
    },
    "both paths wrong": { change: (s) => edit(send(s, 2)[0], /;tcp/g, "x;tcp"), expect: "fail 7a1!" },
    "no path in the UE's SDP": {
      change: (s) => edit(s.line("SIP INVITE"), /a=path.*\r\n/, ""),
      expect: "fail 2!",
      says: /path/,
    },
    "no SDP at all": {
      change: (s) => edit(s.line("SIP INVITE"), "Type: application/sdp", "Type: text/plain"),
      expect: "fail 2! 3~",
      says: /sdp/,
    },
    "no From tag in the INVITE": {
      change: (s) => edit(s.line("SIP INVITE"), /;tag=\w+/, ""),
      expect: "fail 2!",
    },
    "a To tag in the INVITE": {
      change: (s) => edit(s.line("SIP INVITE"), /(?<=To: <.*>)/, ";tag=lhoVzyEE9H"),
      expect: "fail 2!",
      says: /To\/tag/,
    },
    "no MCData-Info": {
      change: (s) => edit(s.line("SIP INVITE"), "mcdata-info+xml\r\n\r\n", "other\r\n\r\n"),
      expect: "fail 2!",
    },
    "a request type that does not exist": {
      change: (s) => edit(s.line("SIP INVITE"), "sds-session", "sds-sesion"),
      expect: "fail 2!",
    },
    "an SDS without its signalling part": {
      change: (s) => edit(send(s, 2)[0], "mcdata-signalling", "other"),
      expect: "fail 7a1!",
      says: /signalling/,
    },
    "a binding SEND with a body": {
      change: (s) => edit(send(s, 1)[0], "\r\n-------", "\r\nContent-Type: text/plain\r\n\r\nhi\r\n-------"),
      expect: "fail 5!",
    },
    "UNDELIVERED for the notification": {
      change: (s) => setDisposition(send(s, 5)[0], 1),
      expect: "fail 13a2!",
    },
    "an SDS that keeps the flag +": {
      change: (s) => edit(send(s, 2)[0], "$\r\n", "+\r\n"),
      expect: "fail 7a1!",
      says: /flag/,
    },
    "an abandoned SDS": {
      change: (s) => edit(send(s, 2)[0], /\$\r\n$/, "#\r\n"),
      expect: "fail 7a1!",
      says: /flag/,
    },
  });
});

describe("chunks", () => {
  scenarios(CHUNKED, {
    "a middle chunk under another Message-ID": {
      change: (s) => edit(send(s, 3)[0], /(?<=Message-ID: )/i, "x"),
      expect: "fail 7b1!",
      says: /Message-ID/,
    },
    "a first chunk with the flag $": {
      change: (s) => edit(send(s, 2)[0], /\+\r\n$/, "$\r\n"),
      expect: "fail 7b1!",
      says: /flag/,
    },
    "a last chunk with the flag +": {
      change: (s) => edit(send(s, 4)[0], /\$\r\n$/, "+\r\n"),
      expect: "fail 7b3!",
      says: /flag/,
    },
    "a middle chunk that starts elsewhere": {
      change: (s) => edit(send(s, 3)[0], " 89-", " 95-"),
      expect: "fail 7b1!",
      says: /Byte-Range/,
    },
    "a first chunk that starts at 0": {
      change: (s) => edit(send(s, 2)[0], " 1-", " 0-"),
      expect: "fail 7b1!",
    },
    "two ways of counting in one message": {
      change: (s) => edit(send(s, 4)[0], " 208-", " 207-"),
      expect: "fail 7b3!",
    },
    "a wrong total": {
      change: (s) => [2, 3, 4].map((nth) => edit(send(s, nth)[0], "/296", "/300")),
      expect: "fail 7b1~ 7b1~ 7b3!",
      says: /total/,
    },
    "the last chunk never comes": {
      change: (s) => (s.stopAt(send(s, 4)[0]).tailSeconds = 40),
      expect: "fail 7b3!",
    },
    "the capture ends between chunks": {
      change: (s) => s.stopAt(send(s, 4)[0]),
      expect: "inconclusive 7b3?",
    },
    "the capture misses a middle chunk": {
      change: (s) => (send(s, 3)[0].isLost = true),
      expect: "inconclusive 7b1? 7b3? 8?",
    },
    "the capture misses the first chunk": {
      change: (s) => (send(s, 2)[0].isLost = true),
      expect: "inconclusive 7b1? 7b2? 7b1? 7b3? 8?",
    },
  });
});

describe("silence and surplus", () => {
  scenarios(PLAIN, {
    "no binding SEND": { change: (s) => s.remove(...send(s, 1)), expect: "fail 5!" },
    "no 200, and the SS goes on": { change: (s) => s.remove(send(s, 3)[1]), expect: "fail 9!" },
    "no notification before the BYE": { change: (s) => s.remove(...send(s, 5)), expect: "fail 13a2!" },
    "no notification in 40 s": {
      change: (s) => (s.stopAt(send(s, 5)[0]).tailSeconds = 40),
      expect: "fail 13a2!",
    },
    "no notification in 5 s": {
      change: (s) => (s.stopAt(send(s, 5)[0]).tailSeconds = 5),
      expect: "inconclusive 13a2?",
    },
    "no SDS in 40 s": { change: (s) => (s.stopAt(send(s, 2)[0]).tailSeconds = 40), expect: "fail 7a1!" },
    "no ACK, and the SS repeats its 200": {
      change: (s) => retransmit(s.remove(s.line("SIP ACK")), s.line("SIP 200"), 3),
      expect: "fail 4!",
    },
    "no ACK, and the SS stops after one repeat": {
      change: (s) => retransmit(s.remove(s.line("SIP ACK")), s.line("SIP 200"), 1),
      expect: "inconclusive 4?",
    },
    "a capture filter that drops MSRP": {
      change: (s) => s.remove(...s.lines.filter(({ link }) => link)),
      expect: "inconclusive 5?",
      says: /both directions/,
    },
    "no 200 from the SS, as the UE asked": {
      change: (s) => (
        edit(send(s, 2)[0], "Byte-Range", "Failure-Report: no\r\nByte-Range"),
        s.remove(send(s, 2)[1])
      ),
      expect: "inconclusive 7a2?",
      says: /Failure-Report/,
    },
    "a capture of the uplink only": {
      change: (s) => s.lines.forEach((line) => (line.isLost = !line.source.address.endsWith(".10"))),
      expect: "inconclusive 3? 4? 5? 6? 7a1? 7a2? 8? 9? 11? 12? 13a2? 13a3? 15? 16?",
    },
    "a capture of the downlink only": {
      change: (s) => s.lines.forEach((line) => (line.isLost = line.source.address.endsWith(".10"))),
      expect: "inconclusive 2? 3? 4? 5? 6? 7a1? 7a2? 8? 9? 11? 12? 13a2? 13a3? 15? 16?",
    },
    "a 200 after the guard time": {
      change: (s) => s.delay(send(s, 3)[1], 31),
      expect: "fail 9!",
      says: /guard/,
    },
    "a 200 just within it": { change: (s) => s.delay(send(s, 3)[1], 29), expect: "pass" },
    "the SDS twice": {
      change: (s) => resend(s, send(s, 2)[1], send(s, 2)),
      expect: "fail 7a1!",
      says: /surplus/,
    },
    "the notification twice": {
      change: (s) => resend(s, send(s, 5)[1], send(s, 5)),
      expect: "fail 13a2!",
      says: /surplus/,
    },
    "READ after it, and no BYE": {
      change: (s) => setDisposition(resend(s.stopAt(s.line("SIP BYE")), send(s, 5)[1], send(s, 5))[0], 3),
      expect: "fail 13a2! 15?",
    },
    "a session with over 1,000 requests": {
      change: (s) => {
        let again = send(s, 3);
        for (let count = 0; count < 1000; count++) {
          const id = /^MSRP (\S+)/.exec(again[0].text)![1];
          const [request, response] = again.map((line) => ({
            ...line,
            text: line.text.replaceAll(id, `id${count}x`),
          }));
          again = [s.insertAfter(again[1], request), s.insertAfter(again[1], response, 0.001)];
        }
      },
      expect: "inconclusive 8?",
      says: /surplus/,
    },
    "an empty SEND as a keep-alive": { change: (s) => resend(s, send(s, 3)[1], send(s, 1)), expect: "pass" },
    "a SEND after the BYE": { change: (s) => resend(s, s.lines.at(-1)!, send(s, 5)), expect: "pass" },
  });
  scenarios(CHUNKED, {
    "DELIVERED twice": { change: (s) => setDisposition(send(s, 8)[0], 2), expect: "fail 13b4!" },
    "DELIVERED AND READ after DELIVERED": {
      change: (s) => setDisposition(send(s, 8)[0], 4),
      expect: "fail 13b4!",
    },
    "READ alone": { change: (s) => s.remove(...send(s, 7)), expect: "fail 13b1!" },
    "READ after two minutes": { change: (s) => s.delay(send(s, 8)[0], 120), expect: "pass" },
    "READ never comes": {
      change: (s) => (s.stopAt(send(s, 8)[0]).tailSeconds = 120),
      expect: "inconclusive 13b4?",
    },
    "the ACK is acknowledged but not captured": {
      change: (s) => (s.line("SIP ACK").isLost = true),
      expect: "inconclusive 4?",
    },
    "a gap elsewhere does not excuse a silence": {
      change: (s) => ((s.line("SIP ACK").isLost = true), s.remove(send(s, 5)[1])),
      expect: "fail 4? 9!",
    },
  });
});

describe("TDU1", () => {
  const at = (nth: number, ms: number) => (s: Script) =>
    s.delay(send(s, nth)[0], send(s, nth - 1)[1].time + ms / 1000 - send(s, nth)[0].time);
  scenarios(PLAIN, {
    "DELIVERED AND READ within the slack": { change: at(5, 169), expect: "pass" },
    "beyond the slack": { change: at(5, 171), expect: "pass 13a2~" },
    "just within the allowance": { change: at(5, 619), expect: "pass 13a2~" },
    "beyond the allowance": { change: at(5, 621), expect: "fail 13a2!", says: /TDU1/ },
    "lateness counts from the UE's 200": { change: (s) => s.delay(send(s, 4)[1], 2), expect: "pass" },
  });
  const afterSend = (ms: number) => (s: Script) =>
    s.delay(send(s, 7)[0], send(s, 6)[0].time + ms / 1000 - send(s, 7)[0].time);
  scenarios(CHUNKED, {
    "DELIVERED at 90%": { change: afterSend(108.5), expect: "pass" },
    "DELIVERED before 90%": { change: afterSend(107), expect: "fail 13b1!", says: /early/ },
  });
});

describe("the SS leaves the test", () => {
  scenarios(PLAIN, {
    "it refuses the INVITE": {
      change: (s) => setStatus(s.stopAt(send(s, 1)[0]).line("SIP 200"), "403 Forbidden"),
      expect: "inconclusive 3?",
    },
    "it never answers the INVITE": {
      change: (s) => (s.stopAt(s.line("SIP 200")).tailSeconds = 60),
      expect: "inconclusive 3?",
    },
    "it refuses the SDS": {
      change: (s) => setStatus(send(s.stopAt(send(s, 3)[0]), 2)[1], "413 Too Large"),
      expect: "inconclusive 7a2?",
    },
    "it sends no notification": { change: (s) => s.remove(...send(s, 3)), expect: "inconclusive 8?" },
    "it sends no SDS": { change: (s) => s.remove(...send(s, 4), ...send(s, 5)), expect: "inconclusive 11?" },
    "it asks for DELIVERY only, and gets it at once": {
      change: (s) => (edit(send(s, 4)[0], "\x83\r\n--", "\x81\r\n--"), setDisposition(send(s, 5)[0], 2)),
      expect: "inconclusive 11? 13b1? 13b4?",
    },
    "it notifies twice": { change: (s) => resend(s, send(s, 3)[1], send(s, 3)), expect: "inconclusive 8?" },
    "it uses a wrong To-Path, and the UE answers 481": {
      change: (s) => (edit(send(s, 3)[0], ";tcp", "x;tcp"), setStatus(send(s, 3)[1], "481 No Session")),
      expect: "inconclusive 8? 9?",
    },
    "it has an o= line of its own": {
      change: (s) => edit(s.line("SIP 200"), /(?<=^o=\S+ )/m, "2"),
      expect: "pass",
    },
    "its answer that the capture missed does not save a UE": {
      change: (s) => ((send(s, 2)[1].isLost = true), edit(s.line("SIP BYE"), "session-7", "session-8")),
      expect: "fail 7a2? 15!",
    },
  });
});

describe("finding runs", () => {
  scenarios(PLAIN, {
    "the INVITE is not captured": {
      change: (s) => (s.line("SIP INVITE").isLost = true),
      expect: "inconclusive 2? 3? 4? 5? 7a1? 8? 9? 11? 12? 13a2? 15?",
    },
    "the capture begins at the SS's SDS": {
      change: (s) => s.remove(...s.lines.slice(0, s.lines.indexOf(send(s, 4)[0]))),
      expect: "inconclusive 2? 11? 12? 13a2? 13a3? 15?",
      inputs: asked,
    },
    "an unfinished run, then a whole one": {
      change: (s) => append(s.stopAt(s.line("SIP BYE")), PLAIN),
      expect: "inconclusive 15? | pass 7a1~",
    },
    "two runs with the same MSRP paths": {
      change: (s) => append(s, PLAIN),
      expect: "pass | pass 7a1~",
      says: /Message ID is that of an earlier run/,
    },
    "another test's run is not judged as the one asked for": {
      change: (s) => append(s, "6.1.12-pass.pcap"),
      expect: "pass",
      inputs: asked,
    },
    "another test's run alone is no trace": {
      change: () => undefined,
      expect: "inconclusive 1?",
      says: /6\.1\.11/,
      inputs: { test: "6.1.12" },
    },
    "a retry after 407": {
      change: (s) => {
        const [invite, answer] = exchange(s, "SIP INVITE");
        const earlier = (text: string) =>
          text.replace(CSEQ_NUMBER, (number) => String(Number(number) - 1)).replace("z9hG4bK", "z9hG4bKx");
        s.insertAfter(invite, { ...invite, text: earlier(invite.text) }, -0.2);
        s.insertAfter(
          invite,
          { ...answer, text: earlier(answer.text).replace("200 OK", "407 Proxy Authentication Required") },
          -0.1,
        );
      },
      expect: "pass",
    },
    "the SS runs on the UE's host": {
      change: (s) => {
        const local = ({ address, port }: { address: string; port: number }) => ({
          address: "127.0.0.1",
          port: port + (address.endsWith(".10") ? 2 : 0),
        });
        const link = send(s, 1)[0].link!;
        const moved = { client: local(link.client), server: local(link.server) };
        for (const line of s.lines)
          Object.assign(line, {
            source: local(line.source),
            destination: local(line.destination),
            link: line.link && moved,
          });
      },
      expect: "pass",
    },
    "a proxy's onward hop is in the capture too": {
      change: (s) => {
        const [proxy, server] = [s.lines[0].destination, { address: "192.0.2.77", port: 5060 }];
        for (const line of s.lines.filter(({ link }) => !link)) {
          const isUp = line.destination.address === proxy.address;
          s.insertAfter(
            line,
            { ...line, source: isUp ? proxy : server, destination: isUp ? server : proxy },
            isUp ? 0.0005 : -0.0005,
          );
        }
      },
      expect: "pass",
    },
  });
});
