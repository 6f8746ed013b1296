/** What the SS or the tap does, and a conforming UE must not fail for. */
import type { TestFrame } from "../../support/network/capture-files.js";
import { edit, type Line } from "../../support/judging/script.js";
import { retransmit } from "../scenarios.js";
import {
  addHeader,
  addInDialog,
  bodyOf,
  contactOf,
  hasContent,
  headerLines,
  isHttp,
  isMsrp,
  isSip,
  onBranchOf,
  refuse,
  responseTo,
  reversed,
  silenceAfter,
} from "./messages.js";
import { header, type SampleRun, type Situation, type Situations, type StepLine } from "./situation.js";

const isStimulus = (line: StepLine) =>
  line.from === "SS" && (line.label === "SIP INVITE" || line.label === "SIP MESSAGE");
const isInvite = (from: string) => (line: StepLine) => line.from === from && line.label === "SIP INVITE";
/** An MSRP response after which the session has more to carry. */
const isMidSession = (line: StepLine, run: SampleRun) =>
  isMsrp(line) &&
  !line.isRequest &&
  run.after(line).some((later) => later.link === line.link && hasContent(later));

function bySs(line: StepLine, event: Line["event"]): Line {
  return { ...(line.from === "SS" ? line : reversed(line)), event };
}

function endsMsrp(event: Line["event"], isReleased: boolean): Situation {
  return {
    at: isMidSession,
    change: (line, run) => {
      silenceAfter(run, line).insertAfter(line, bySs(line, event), 0.0001);
      if (isReleased) addInDialog(run, line, "UE", { method: "BYE", seconds: 0.05 });
    },
    expect: "inconclusive",
    says: /MSRP connection/,
  };
}

function provoking(at: Situation["at"], spoil: (line: Line) => unknown, status: string): Situation {
  return { at, change: (line, run) => (spoil(line), refuse(run, line, status)), expect: "inconclusive" };
}

/** The SS's message with its SDP and its Contact. */
function openingOfSs(line: StepLine, run: SampleRun): StepLine {
  const invite = run.inviteBefore(line)!;
  return invite.from === "SS" ? invite : run.partner(invite);
}

function sdpOf(line: Line): string {
  return /v=0\r\n(?:[a-z]=.*\r\n)+/
    .exec(bodyOf(line))![0]
    .replace(/(?<=^o=\S+ \S+ )\d+/m, (version) => String(BigInt(version) + 1n));
}

function redirecting(status: string): Situation {
  return {
    at: (line) => isHttp(line) && line.isRequest,
    change: (line, run) => {
      const answer = run.partner(line);
      const text = `HTTP/1.1 ${status}\r\nLocation: https://${header(line.text, "Host")}/elsewhere\r\nContent-Length: 0\r\n\r\n`;
      run.insertAfter(run.insertAfter(line, line, -0.0004), { ...answer, text }, 0.0002);
      edit(line, /(?<= )\S+/, "/elsewhere");
    },
    expect: "inconclusive",
  };
}

function stalling(seconds: number): Situation {
  return {
    at: (line, run) =>
      line.from === "UE" && line.link && run.lines.find(({ link }) => link === line.link) !== line,
    change: (line, run) => {
      const previous = run.lines[run.lines.indexOf(line) - 1];
      run.delay(line, seconds).insertAfter(previous, bySs(line, "stall"), 0.000001);
      run.insertAfter(line, bySs(line, "resume"), -0.000001);
    },
    expect: "no fail",
  };
}

/** Each direction has its own tap, and the uplink's clock is off. */
function skewed(seconds: number): Situation {
  const isOfUe = ({ bytes }: TestFrame, ue: TestFrame): boolean => {
    const [start, end] = bytes[0] >> 4 === 6 ? [8, 24] : [12, 16];
    return bytes.subarray(start, end).equals(ue.bytes.subarray(start, end));
  };
  return {
    at: (line, run) => line === run.steps[0] && run.steps.some(({ isRequest }) => !isRequest),
    change: () => undefined,
    tap: (frames, run) => {
      const own = run.steps.find(({ from }) => from === "UE")!;
      const ue = frames.findLast(
        ({ time }, index) => time === own.time && (!own.link || frames[index + 1]?.time === time),
      )!;
      return frames
        .map((frame) => (isOfUe(frame, ue) ? { ...frame, time: frame.time + seconds } : frame))
        .sort((a, b) => a.time - b.time);
    },
    expect: "no fail",
  };
}

export const FAULTS_OF_OTHERS: Situations = {
  "the SS resets MSRP, and the UE releases the session": endsMsrp("reset", true),
  "the SS closes MSRP, and the UE releases the session": endsMsrp("close", true),
  "the SS closes MSRP, and the UE falls silent": endsMsrp("close", false),
  "the SS refuses the MSRP connection": {
    at: (line, run) =>
      isMsrp(line) && line.from === "UE" && run.lines.find(({ link }) => link === line.link) === line,
    change: (line, run) => {
      silenceAfter(run, line);
      addInDialog(run, line, "UE", { method: "BYE", seconds: 0.05 });
      line.event = "refuse";
    },
    expect: "inconclusive",
  },
  "the SS refuses a refresh": {
    at: isMidSession,
    change: (line, run) => {
      addInDialog(silenceAfter(run, line), line, "UE", { method: "UPDATE", status: "481 Gone" });
      addInDialog(run, line, "UE", { method: "BYE", seconds: 0.01 });
    },
    expect: "inconclusive",
    says: /refresh/,
  },
  "the SS refuses a SEND, and the UE releases the session": {
    at: (line, run) => line.from === "SS" && isMidSession(line, run),
    change: (line, run) => {
      edit(line, / 200.*/, " 403 No");
      addInDialog(silenceAfter(run, line), line, "UE", { method: "BYE", seconds: 0.01 });
    },
    expect: "inconclusive",
  },
  "the SS cancels its INVITE": {
    at: isInvite("SS"),
    change: (line, run) => {
      refuse(run, line, "487 Request Terminated");
      const cancel = run.insertAfter(line, onBranchOf(line, "CANCEL"), 0.002);
      run.insertAfter(cancel, responseTo(cancel, "200 OK"));
    },
    expect: "inconclusive",
  },
  "the SS's CANCEL crosses the UE's 200, and its BYE follows": {
    at: (line, run) => line.from === "SS" && line.label === "SIP ACK" && run.inviteBefore(line),
    change: (line, run) => {
      const invite = run.inviteBefore(line)!;
      const cancel = silenceAfter(run, line).insertAfter(
        run.partner(invite),
        onBranchOf(invite, "CANCEL"),
        -0.0001,
      );
      run.insertAfter(cancel, responseTo(cancel, "481 Too Late"), 0.0002);
      addInDialog(run, line, "SS", { method: "BYE" });
    },
    expect: "inconclusive",
  },
  "the SS never accepts, and the UE cancels": {
    at: isInvite("UE"),
    change: (line, run) => {
      silenceAfter(run, line).insertAfter(line, responseTo(line, "100 Trying"));
      const cancel = run.insertAfter(line, onBranchOf(line, "CANCEL"), 20);
      const accepted = run.insertAfter(cancel, responseTo(cancel, "200 OK"));
      const refusal = run.insertAfter(accepted, responseTo(line, "487 Request Terminated"));
      run.insertAfter(refusal, onBranchOf(line, "ACK", refusal));
    },
    expect: "inconclusive",
  },
  "the SS never answers a request": {
    at: (line) =>
      line.from === "UE" &&
      line.isRequest &&
      /INVITE|MESSAGE|BYE|SEND|POST|GET/.test(line.label) &&
      !line.label.startsWith("MONP"),
    change: (line, run) => retransmit(silenceAfter(run, line), line, line.link ? 0 : 6),
    expect: "inconclusive",
  },
  "the SS refuses a request": {
    at: (line) => line.from === "UE" && /SIP (INVITE|MESSAGE|BYE)/.test(line.label),
    change: (line, run) => refuse(run, line, "503 Service Unavailable"),
    expect: "inconclusive",
  },
  "the SS requires an unknown extension": provoking(
    (line) => line.from === "SS" && /SIP (INVITE|MESSAGE|BYE)/.test(line.label),
    (line) => addHeader(line, "Require: lab-extension"),
    "420 Bad Extension",
  ),
  "the SS calls another contact": provoking(
    isStimulus,
    (line) => edit(line, /(?<= )\S+/, "sip:nobody@192.0.2.99"),
    "404 Not Found",
  ),
  "the SS's signature is wrong": provoking(
    (line) => isStimulus(line) && line.text.includes("DigestValue>"),
    (line) => edit(line, /(?<=DigestValue>)[\w+/]{4}/, "AAAA"),
    "403 Forbidden",
  ),
  "the SS uses a key that nobody has": provoking(
    (line) => isStimulus(line) && /KeyName>[\w+/]{4}/.test(line.text),
    (line) => edit(line, /(?<=KeyName>[\w+/])[\w+/]{3}/g, "AAA"),
    "403 Forbidden",
  ),
  "the SS's BYE has a wrong tag": provoking(
    (line) => line.from === "SS" && line.label === "SIP BYE",
    (line) => edit(line, /(?<=^(?:To|t):.*tag=)/im, "x"),
    "481 No Such Dialog",
  ),
  "the SS's SEND has a wrong path": {
    at: (line) => line.from === "SS" && line.label === "MSRP SEND",
    change: (line, run) => {
      edit(line, /(?<=To-Path: .*);tcp/i, "x;tcp");
      silenceAfter(run, edit(run.partner(line), / 200.*/, " 481 No Session"));
    },
    expect: "inconclusive",
  },
  "the SS does not support timer": {
    at: isInvite("SS"),
    change: (line, run) =>
      [line, run.partner(line)].map(
        (one) => (one.text = one.text.replace(/^(?:Supported|k|Require):.*timer.*\r\n/im, "")),
      ),
    expect: "inconclusive",
  },
  "the SS moves its Contact in a refresh": {
    at: (line, run) =>
      isMidSession(line, run) && run.after(line).find(({ label }) => label === "SIP BYE")?.from === "UE",
    change: (line, run) => {
      const opening = openingOfSs(line, run);
      const moved = headerLines(opening, "Contact|m")[0].replace(contactOf(opening), "sip:moved@example.org");
      addInDialog(run, line, "SS", { method: "UPDATE", headers: [moved], seconds: 0.000001 });
      edit(
        run.after(line).find(({ label }) => label === "SIP BYE")!,
        /(?<= )\S+/,
        "sip:moved@example.org",
      );
    },
    expect: "inconclusive",
    says: /moves its Contact/,
  },
  "the SS moves its MSRP path in a refresh": {
    at: isMidSession,
    change: (line, run) => {
      const opening = openingOfSs(line, run);
      const path = /a=path:(\S+)/.exec(opening.text)![1];
      const move = (text: string) => text.replaceAll(path, path.replace(/;tcp/i, "moved$&"));
      const headers = [...headerLines(opening, "Contact|m"), "Content-Type: application/sdp"];
      const [, answer] = addInDialog(run, line, "SS", {
        method: "UPDATE",
        headers,
        body: move(sdpOf(opening)),
        seconds: 0.000001,
      });
      edit(addHeader(answer, "Content-Type: application/sdp"), /$(?![^])/, sdpOf(run.partner(opening)));
      for (const later of run.after(line).filter(({ link }) => link === line.link))
        later.text = move(later.text);
    },
    expect: "inconclusive",
    says: /moves its MSRP path/,
  },
  "the SS redirects HTTP with 307": redirecting("307 Temporary Redirect"),
  "the SS redirects HTTP with 308": redirecting("308 Permanent Redirect"),
  "the SS stops its UDP repeats early": {
    at: (line) => line.from === "UE" && isSip(line) && !line.isRequest && !line.link,
    change: (line, run) => {
      const request = run.partner(line);
      retransmit(run.delay(line, 1.6), request, 2);
      line.isLost = true;
      run.tailSeconds = 60;
    },
    expect: "inconclusive",
  },
  "the SS closes its TCP window for 2 s": stalling(2),
  "the SS closes its TCP window for 40 s": stalling(40),
  "the uplink's tap is 60 ms behind": skewed(-0.06),
  "the uplink's tap is 60 ms ahead": skewed(0.06),
  "the uplink's tap is 2 s behind": skewed(-2),
  "the uplink's tap is 2 s ahead": skewed(2),
};
