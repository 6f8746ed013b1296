/** Unusual surroundings and spellings, which change no verdict. */
import { edit, type Line } from "../../support/judging/script.js";
import {
  addHeader,
  addInDialog,
  addPost,
  headerLines,
  isHttp,
  isMsrp,
  isSip,
  moveTo,
  onBranchOf,
  responseTo,
  ueEndOf,
} from "./messages.js";
import type { SampleRun, Situation, Situations, StepLine } from "./situation.js";

const isFirst = (line: StepLine, run: SampleRun) => line === run.steps[0];
const hasSdp = (line: StepLine) => line.from === "UE" && line.text.includes("\nm=message");
const otherAddress = (address: string) => (address.includes(":") ? "2001:db8:7::77" : "198.51.100.77");

/** Changes the ends of lines, and of their connections, that have an address. */
function translate(
  lines: readonly Line[],
  address: string,
  to: (end: Line["source"]) => Line["source"],
): void {
  const moved = (end: Line["source"]) => (end.address === address ? to(end) : end);
  for (const link of new Set(lines.map((line) => line.link))) {
    const own = lines.filter((line) => line.link === link);
    if (link) moveTo(own, { client: moved(link.client), server: moved(link.server) });
    else
      for (const line of own)
        Object.assign(line, { source: moved(line.source), destination: moved(line.destination) });
  }
}

function challenged(status: string, challenge: string): Situation {
  return {
    at: (line) =>
      line.from === "UE" &&
      (line.label === "SIP INVITE" || (line.label === "SIP MESSAGE" && !status.startsWith("422"))),
    change: (line, run) => {
      const text = line.text
        .replace("z9hG4bK", "z9hG4bKfirst")
        .replace(/(?<=^CSeq: *)\d+/im, (number) => String(Math.max(0, Number(number) - 1)));
      const first = run.insertAfter(line, { ...line, text }, -0.00003);
      const refusal = run.insertAfter(first, responseTo(first, status, challenge), 0.00001);
      if (line.label === "SIP INVITE") run.insertAfter(refusal, onBranchOf(first, "ACK", refusal), 0.00001);
    },
    expect: "pass",
  };
}

export const HARMLESS: Situations = {
  "nothing at all": { at: isFirst, change: () => undefined, expect: "pass" },
  "another application's upload": {
    at: (line) => line.from === "UE",
    change: (line, run) => addPost(run, line, "crash.example.net", "/report", "application/json"),
    expect: "pass",
  },
  "another application's upload, of which the capture lacks a segment": {
    at: (line) => line.from === "UE",
    change: (line, run) =>
      (addPost(run, line, "crash.example.net", "/report", "application/json").lostSegment = 2),
    expect: "pass",
  },
  "octets after a UDP message": {
    at: (line) => isSip(line) && !line.link,
    change: (line) => (line.text += "\0\0junk"),
    expect: "pass",
  },
  "a comment in a part's Content-Type": {
    at: (line) =>
      line.from === "UE" &&
      line.label !== "HTTP POST" &&
      !/\+\r\n$/.test(line.text) &&
      /\n--.*\r\nContent-Type: [\w/.+-]+\r/i.test(line.text) &&
      !/Byte-Range: *(?!1-)\d/i.test(line.text),
    change: (line) => edit(line, /(?<=\n--.*\r\nContent-Type: [\w/.+-]+)(?=\r)/i, " (a comment)"),
    expect: "pass",
  },
  "a parameter in a=accept-types": {
    at: (line) => line.text.includes("a=accept-types:application"),
    change: (line) => edit(line, /(?<=a=accept-types:\S+)(?=\s)/, ";version=1"),
    expect: "pass",
  },
  "a=connection in the UE's SDP": {
    at: hasSdp,
    change: (line) => edit(line, "a=setup", "a=connection:new\r\na=setup"),
    expect: "pass",
    says: /connection/,
  },
  "a retry after 401": challenged("401 Unauthorized", 'WWW-Authenticate: Digest realm="lab", nonce="1"'),
  "a retry after 407": challenged(
    "407 Proxy Authentication Required",
    'Proxy-Authenticate: Digest realm="lab", nonce="1"',
  ),
  "a retry after 422": challenged("422 Session Interval Too Small", "Min-SE: 90"),
  "a provisional response": {
    at: (line) => line.label === "SIP INVITE",
    change: (line, run) => run.insertAfter(line, responseTo(line, "100 Trying"), 0.00001),
    expect: "pass",
  },
  "a UDP message that is sent again, with its answer": {
    at: (line) => isSip(line) && !line.link && !line.isRequest,
    change: (line, run) => [run.partner(line), line].map((one) => run.insertAfter(one, one, 0.5)),
    expect: "pass",
  },
  "a session refresh by the UE": {
    at: (line) => isMsrp(line) && !line.isRequest,
    change: (line, run) => {
      const invite = run.inviteBefore(line)!;
      const [own, peer] =
        invite.from === "UE" ? [invite, run.partner(invite)] : [run.partner(invite), invite];
      const [, answer] = addInDialog(run, line, "UE", {
        method: "UPDATE",
        headers: headerLines(own, "Contact|m"),
        seconds: 0.000001,
      });
      addHeader(answer, headerLines(peer, "Contact|m")[0]);
    },
    expect: "pass",
  },
  "HTTP from another address of the UE": {
    at: (line) => isHttp(line) && line.isRequest,
    change: (line, run) =>
      translate(run.lines.filter(isHttp), line.source.address, (end) => ({
        ...end,
        address: otherAddress(end.address),
      })),
    expect: "pass",
  },
  "MSRP from another address of the UE, as its SDP says": {
    at: (line, run) => line === run.steps.find(isMsrp),
    change: (line, run) => {
      const { address } = ueEndOf(line);
      const named = new RegExp(`(?<=(?:msrps?://\\[?|c=IN IP. ))${address}(?![\\da-f])`, "gi");
      translate(run.lines.filter(isMsrp), address, (end) => ({ ...end, address: otherAddress(address) }));
      for (const one of run.lines.filter(({ text }) => text.match(named)))
        edit(one, named, otherAddress(address));
    },
    expect: "pass",
  },
  "a tap behind an address translation": {
    at: (line, run) => isFirst(line, run) && !line.label.startsWith("MONP"),
    change: (line, run) => {
      const { address } = ueEndOf(line);
      translate(run.lines, address, ({ port }) => ({
        address: otherAddress(address),
        port: (port + 1111) % 65536,
      }));
    },
    expect: "pass",
  },
  "each packet before and after an address translation": {
    at: (line, run) => isFirst(line, run) && !line.label.startsWith("MONP"),
    change: (line, run) => {
      const { address } = ueEndOf(line);
      const copies = run.lines.map((one) => ({
        ...one,
        time: one.time + (one.source.address === address ? 2e-6 : -2e-6),
      }));
      translate(copies, address, ({ port }) => ({
        address: otherAddress(address),
        port: (port + 1111) % 65536,
      }));
      run.lines.push(...copies);
    },
    expect: "pass",
  },
  "a second UE at the same address, at the same time": {
    // Two uploads with one user, token and URL could not be told apart.
    at: (line, run) => isFirst(line, run) && !line.label.startsWith("MONP") && !run.lines.some(isHttp),
    change: (line, run) => {
      const { address } = ueEndOf(line);
      const paths = run.steps.filter(hasSdp).map(({ text }) => /a=path:\S+:(\d+)\/([^;]+)/.exec(text)!);
      const ports = new RegExp(
        [`(?<=${address}\\]?:)\\d+`, ...paths.map(([, port]) => `(?<=m=message )${port}\\b`)].join("|"),
        "g",
      );
      const renamed = (text: string) =>
        paths
          .reduce((all, [, , id]) => all.replaceAll(id, `22${id.slice(2)}`), text)
          .replace(/^(?:Call-ID|i): *|branch=z9hG4bK/gim, "$&2")
          .replace(ports, (port) => String(Number(port) + 2));
      const copies = run.lines.map((one) => ({ ...one, time: one.time + 0.3, text: renamed(one.text) }));
      translate(copies, address, ({ port }) => ({ address, port: port + 2 }));
      run.lines.push(...copies);
    },
    expect: "pass",
    runs: 2,
  },
};
