import { describe } from "vitest";
import { edit, Script } from "../support/judging/script.js";
import {
  exchange,
  resend,
  retransmit,
  scenarios,
  setDisposition,
  setStatus,
  CSEQ_NUMBER,
  cseqOf,
} from "./scenarios.js";

// The SENDs are: 1 binding, 2 the SS's SDS, 3 DELIVERED, 4 the UE's SDS, 5 the SS's notification.
const PLAIN = "6.1.12-pass.pcap";
const send = (script: Script, nth: number) => exchange(script, "MSRP SEND", nth);

describe("the UE's answers", () => {
  scenarios(PLAIN, {
    "another branch": {
      change: (s) => edit(s.line("SIP 200"), "z9hG4bK", "z9hG4bKx"),
      expect: "fail 2!",
      says: /branch/,
    },
    "another Call-ID": {
      change: (s) => edit(s.line("SIP 200"), "Call-ID: ", "Call-ID: x"),
      expect: "fail 2!",
      says: /Call-ID/,
    },
    "another CSeq": {
      change: (s) => edit(s.line("SIP 200", 2), CSEQ_NUMBER, cseqOf(s.line("SIP INVITE"))),
      expect: "fail 20!",
      says: /CSeq/,
    },
    "the INVITE's CSeq on the answer to BYE": {
      change: (s) => edit(s.line("SIP 200", 2), /\d+ BYE/, `${cseqOf(s.line("SIP INVITE"))} INVITE`),
      expect: "fail 20!",
    },
    "no To tag": { change: (s) => edit(s.line("SIP 200"), /(?<=To: <.*>);tag=\w+/, ""), expect: "fail 2!" },
    "no Contact": { change: (s) => edit(s.line("SIP 200"), /Contact: .*\r\n/, ""), expect: "fail 2!" },
    "actpass in the answer": {
      change: (s) => edit(s.line("SIP 200"), "setup:passive", "setup:actpass"),
      expect: "fail 2!",
    },
    "no role in the answer": {
      change: (s) => edit(s.line("SIP 200"), "a=setup:passive\r\n", ""),
      expect: "fail 2!",
    },
    "202 for 200": { change: (s) => setStatus(s.line("SIP 200", 2), "202 Accepted"), expect: "fail 20!" },
    "a Content-Length beyond the datagram": {
      change: (s) => edit(s.line("SIP 200", 2), "Length: 0", "Length: 9"),
      expect: "fail 20!",
    },
    "an error for the SDS, and no notification": {
      change: (s) => (setStatus(send(s, 2)[1], "415 Unsupported"), s.remove(...send(s, 3))),
      expect: "fail 7!",
    },
  });
});

describe("silence", () => {
  scenarios(PLAIN, {
    "no answer to a repeated BYE": {
      change: (s) => (retransmit(s.remove(s.line("SIP 200", 2)), s.line("SIP BYE"), 6), (s.tailSeconds = 1)),
      expect: "fail 20!",
    },
    "no answer to a BYE that is not repeated": {
      change: (s) => (s.remove(s.line("SIP 200", 2)).tailSeconds = 60),
      expect: "inconclusive 20?",
    },
    "only 180 to the INVITE": {
      change: (s) => (
        edit(s.stopAt(s.line("SIP ACK")).line("SIP 200"), "200 OK", "180 Ringing"),
        (s.tailSeconds = 60)
      ),
      expect: "fail 2!",
    },
    "a capture of the SS's side only": {
      change: (s) => (retransmit(s.stopAt(s.line("SIP 200")), s.line("SIP INVITE"), 6), (s.tailSeconds = 10)),
      expect: "inconclusive 2?",
    },
    "no DELIVERED before the UE's SDS": { change: (s) => s.remove(...send(s, 3)), expect: "fail 8!" },
    "the user sends nothing, and the SS hangs up": {
      change: (s) => s.remove(...send(s, 4), ...send(s, 5)),
      expect: "inconclusive 12?",
    },
    "the SS hangs up before DELIVERED is due": {
      change: (s) => s.remove(...send(s, 3), ...send(s, 4), ...send(s, 5)),
      expect: "inconclusive 8?",
    },
    "the SS hangs up after DELIVERED was due": {
      change: (s) => s.remove(...send(s, 3), ...send(s, 4), ...send(s, 5)).delay(s.line("SIP BYE"), 40),
      expect: "fail 8!",
    },
    "the SS sends no ACK": {
      change: (s) => retransmit(s.remove(s.line("SIP ACK")), s.line("SIP 200"), 3),
      expect: "inconclusive 3?",
    },
    "the SS does not bind": { change: (s) => s.remove(...send(s, 1)), expect: "inconclusive 4?" },
  });
});

describe("other messages", () => {
  scenarios(PLAIN, {
    "READ for DELIVERED": { change: (s) => setDisposition(send(s, 3)[0], 3), expect: "fail 8!" },
    "READ after DELIVERED": {
      change: (s) => setDisposition(resend(s, send(s, 3)[1], send(s, 3))[0], 3),
      expect: "fail 8!",
    },
    "the notification by SIP MESSAGE": {
      change: async (s) => {
        const [message, answer] = exchange(await Script.of("6.3.2-pass.pcap"), "SIP MESSAGE", 2);
        const [ue, ss] = [s.line("SIP 200"), s.line("SIP INVITE")];
        s.insertAfter(s.insertAfter(send(s, 2)[1], { ...ue, text: message.text }), {
          ...ss,
          text: answer.text,
        });
        s.remove(...send(s, 3));
      },
      expect: "fail 8!",
      says: /SIP MESSAGE/,
    },
    "the SS declares another service": {
      change: (s) => edit(s.line("SIP INVITE"), "group-sds-session", "one-to-one-ipconn"),
      expect: "",
    },
    "the same, when the test is asked for": {
      change: (s) => edit(s.line("SIP INVITE"), "group-sds-session", "one-to-one-ipconn"),
      expect: "inconclusive 1?",
      inputs: { test: "6.1.12" },
    },
    "a notification in two chunks": {
      change: (s) => {
        const [whole] = send(s, 3);
        const [last] = resend(s, send(s, 3)[1], send(s, 3));
        const [head, body] = [
          whole.text.slice(0, whole.text.indexOf("\r\n\r\n") + 4),
          whole.text.slice(whole.text.indexOf("\r\n\r\n") + 4),
        ];
        const id = /^MSRP (\S+)/.exec(head)![1];
        whole.text = `${head.replace("1-39/", "1-20/")}${body.slice(0, 20)}\r\n-------${id}+\r\n`;
        last.text = `${head.replace(id, `${id}x`).replace("1-39/", "21-39/")}${body.slice(20, 39)}\r\n-------${id}x$\r\n`;
      },
      expect: "pass",
    },
  });
  scenarios("6.1.12-pass-chunked.pcapng", {
    "a message that is never finished does not pass": {
      change: (s) => s.remove(...send(s, 6)),
      expect: "fail 14a! 16?",
    },
  });
});

describe("who binds the connection", () => {
  scenarios("6.1.12-pass-ue-active.pcap", {
    "an active UE that does not": { change: (s) => s.remove(...send(s, 1)), expect: "fail 4!" },
    "a passive UE that does": {
      change: (s) => edit(s.line("SIP 200"), "setup:active", "setup:passive"),
      expect: "fail 4!",
    },
    "an active answer to an active offer": {
      change: (s) => edit(s.line("SIP INVITE"), "setup:actpass", "setup:active"),
      expect: "fail 2!",
    },
  });
  scenarios(PLAIN, {
    "an SS that binds though the UE is active": {
      change: (s) => (
        edit(s.line("SIP 200"), "setup:passive", "setup:active"),
        (s.lines[0].text = s.lines[0].text.replace(/setup:active\r\n/, "setup:actpass\n"))
      ),
      expect: "inconclusive 4?",
    },
  });
});
