/** Faults of the UE that are easy to miss. */
import { edit, type Line } from "../../support/judging/script.js";
import { setStatus, setTransaction, transactionOf } from "../scenarios.js";
import {
  addHeader,
  addInDialog,
  addPost,
  bodyOf,
  hasContent,
  isHttp,
  isMsrp,
  isOpenedByUe,
  isSip,
  moveTo,
  onLink,
  refuse,
  responseTo,
  reversed,
  silenceAfter,
} from "./messages.js";
import { header, type SampleRun, type Situation, type Situations, type StepLine } from "./situation.js";

const isAnswer = (line: StepLine) => line.from === "UE" && !line.isRequest;
const hasSdp = (line: StepLine) => line.from === "UE" && line.text.includes("\nm=message");
const isFirstMsrp = (line: StepLine, run: SampleRun) => isMsrp(line) && onLink(run, line)[0] === line;
const laterRequests = (line: StepLine, run: SampleRun) =>
  run.after(line).filter(({ isRequest }) => isRequest);

/** One replacement in any message of the UE that has the pattern. */
function replacing(
  isKind: (line: StepLine) => unknown,
  pattern: RegExp,
  by: string,
  says?: RegExp,
): Situation {
  return {
    at: (line) => line.from === "UE" && isKind(line) && pattern.test(line.text),
    change: (line) => {
      const [found] = pattern.exec(line.text)!;
      const replaced = line.text.replace(pattern, by);
      const start = pattern.exec(line.text)!.index;
      edit(line, pattern, replaced.slice(start, start + found.length + replaced.length - line.text.length));
    },
    expect: "fail",
    says,
  };
}

/** The UE's other messages follow its SDP, so that only the SDP is at fault. */
function withPath(pattern: RegExp, by: string): Situation {
  return {
    at: hasSdp,
    change: (line, run) => {
      const path = /a=path:(\S+)/.exec(line.text)![1];
      for (const other of run.lines.filter(({ text }) => text.includes(path))) {
        if (isMsrp(other)) other.text = other.text.replaceAll(path, path.replace(pattern, by));
        else edit(other, path, path.replace(pattern, by));
      }
    },
    expect: "fail anywhere",
    says: /path/i,
  };
}

function sentLast(line: Line, run: SampleRun): void {
  run.remove(line).insertAfter(run.lines.at(-1)!, line);
}

const ANSWERS: Situations = {
  "a second final response": {
    at: (line) => isAnswer(line) && !isHttp(line),
    change: (line, run) =>
      run.insertAfter(
        line,
        isMsrp(line)
          ? { ...line, text: line.text.replace(/ 200.*/, " 415 No") }
          : responseTo(run.partner(line), "500 Error"),
        0.00001,
      ),
    expect: "fail",
    says: /twice/,
  },
  "a second final response, seconds later": {
    at: (line) => isAnswer(line) && isSip(line),
    change: (line, run) => run.insertAfter(line, setStatus({ ...line }, "486 Busy Here"), 5),
    expect: "fail",
  },
  "the refusal of a sound request": {
    at: (line) => isAnswer(line) && isSip(line),
    change: (line, run) => refuse(run, run.partner(line), "403 Forbidden"),
    expect: "fail anywhere",
    says: /403/,
  },
  "a Via that loses a parameter": {
    at: (line) => isAnswer(line) && isSip(line),
    change: (line, run) => edit(run.partner(line), /;branch=(?![^]*;branch=)/, ";lab=7;branch="),
    expect: "fail",
    says: /Via/,
  },
  "a Record-Route that loses a parameter": replacing(
    (line) => isAnswer(line) && hasSdp(line),
    /(?<=Record-Route: .*);lr/i,
    "",
  ),
  "no success REPORT, though the SS asks for one": {
    at: (line, run) =>
      isAnswer(line) &&
      isMsrp(line) &&
      hasContent(run.partner(line)) &&
      run.partner(line).text.endsWith("$\r\n"),
    change: (line, run) => {
      const send = run.partner(line);
      send.text = send.text
        .replace(/Success-Report.*\r\n/i, "")
        .replace(/^Message-ID/im, "Success-Report: yes\r\n$&");
    },
    expect: "fail",
    says: /REPORT/,
  },
};

const ORDER: Situations = {
  "an answer or ACK that comes after the later steps of both sides": {
    at: (line, run) =>
      (isAnswer(line) || (line.label === "SIP ACK" && line.from === "UE")) &&
      !hasSdp(line) &&
      laterRequests(line, run).some(
        (one, index, all) => one.from === "UE" && all.slice(0, index).some(({ from }) => from === "SS"),
      ),
    change: sentLast,
    expect: "fail anywhere",
  },
  "an MSRP 200 after the UE's own BYE": {
    at: (line, run) =>
      isAnswer(line) &&
      isMsrp(line) &&
      run.after(line).find(({ label }) => label === "SIP BYE")?.from === "UE",
    change: sentLast,
    expect: "fail anywhere",
  },
  "a last chunk after the session's end": {
    at: (line, run) => {
      const [next] = laterRequests(line, run);
      return (
        line.from === "UE" &&
        hasContent(line) &&
        line.text.endsWith("$\r\n") &&
        next?.label === "SIP BYE" &&
        next.from === "UE"
      );
    },
    change: (line, run) => {
      const [answer, id] = [run.partner(line), transactionOf(line)];
      const body = bodyOf(line).slice(0, -`\r\n-------${id}$\r\n`.length);
      const head = line.text.slice(0, -bodyOf(line).length);
      const start = Number(/Byte-Range: *(\d+)/i.exec(head)?.[1] ?? 1);
      const chunk = (from: number, to: number, flag: string) =>
        `${head.replace(/(?<=Byte-Range: *)\S+(?=\/)/i, `${start + from}-${start + to - 1}`)}${body.slice(from, to)}\r\n-------${id}${flag}\r\n`;
      const rest = [{ ...line, text: chunk(10, body.length, "$") }, { ...answer }];
      line.text = chunk(0, 10, "+");
      for (const one of rest) sentLast(setTransaction(one, "lastchunk"), run);
    },
    expect: "fail anywhere",
  },
  "an FD request before the 201": {
    at: (line) => line.label === "HTTP 201",
    change: (line, run) => run.remove(line).insertAfter(run.partner(laterRequests(line, run)[0]), line),
    expect: "fail anywhere",
  },
  "no ACK in a TCP stream without a gap": {
    at: (line) => line.from === "UE" && line.label === "SIP ACK" && line.link,
    change: (line, run) => run.remove(line),
    expect: "fail",
  },
};

const isWithinRun = (line: StepLine, run: SampleRun) =>
  line.from === "UE" && laterRequests(line, run).length > 0;

const SURPLUS: Situations = {
  "another request on a used branch": {
    at: (line) => line.from === "UE" && line.label === "SIP MESSAGE",
    change: (line, run) => run.insertAfter(line, edit({ ...line }, /$(?![^])/, "\r\n"), 0.00001),
    expect: "fail",
    says: /surplus/,
  },
  "an MCData message in an INFO": {
    at: (line, run) => isMsrp(line) && isWithinRun(line, run),
    change: (line, run) =>
      addInDialog(run, line, "UE", {
        method: "INFO",
        headers: ["Content-Type: application/vnd.3gpp.mcdata-signalling"],
        body: `\x05\x03${"\x01".repeat(37)}`,
        seconds: 0.000001,
      }),
    expect: "fail anywhere",
    says: /surplus|in place of/,
  },
  "an upload of which the capture lacks a segment": {
    at: (line, run) =>
      isWithinRun(line, run) &&
      !run.steps.some(isHttp) &&
      line.label !== "SIP ACK" &&
      !line.label.startsWith("MONP"),
    change: (line, run) =>
      (addPost(run, line, "msf.example.org", "/files", "application/vnd.3gpp.mcdata-info+xml").lostSegment =
        2),
    expect: "fail anywhere",
    says: /surplus/,
  },
};

const CONNECTIONS: Situations = {
  "a SEND on a second connection": {
    at: (line) => line.from === "UE" && hasContent(line) && isOpenedByUe(line),
    change: (line, run) =>
      moveTo([line, run.partner(line)], { ...line.link!, client: { ...line.link!.client, port: 47002 } }),
    expect: "fail",
    says: /second connection/,
  },
  "a connection to another port of the SS": {
    at: (line, run) => isFirstMsrp(line, run) && isOpenedByUe(line),
    change: (line, run) =>
      moveTo(onLink(run, line), { ...line.link!, server: { ...line.link!.server, port: 2999 } }),
    expect: "fail",
    says: /another port/,
  },
  "a passive UE that connects": {
    at: (line, run) => isFirstMsrp(line, run) && !isOpenedByUe(line),
    change: (line, run) => {
      const link = { client: line.link!.server, server: line.link!.client };
      for (const one of onLink(run, line)) one.link = link;
    },
    expect: "fail anywhere",
    says: /passive/,
  },
  "a passive UE that refuses the connection": {
    at: (line, run) => isFirstMsrp(line, run) && !isOpenedByUe(line),
    change: (line, run) => (
      silenceAfter(run, line),
      Object.assign(line, reversed(line), { event: "refuse" })
    ),
    expect: "fail anywhere",
    says: /refuses/,
  },
  "msrps in clear": {
    at: (line, run) => isFirstMsrp(line, run) && isOpenedByUe(line) && line.transport === "TCP",
    change: (_, run) => {
      for (const line of run.lines) {
        if (isMsrp(line)) line.text = line.text.replace(/(?<=-Path: *)msrp:/gi, "msrps:");
        else if (line.text.includes("TCP/MSRP"))
          edit(edit(line, "TCP/MSRP", "TCP/TLS/MSRP"), /(?<=a=path:)msrp:/, "msrps:");
      }
    },
    expect: "fail anywhere",
    says: /clear|TLS/,
  },
};

const SERVICE_TAG = String.raw`\+g\.3gpp\.mcdata\.(?:sds|fd)`;

const ROWS: Situations = {
  "a feature tag of Contact that is FALSE": replacing(
    hasSdp,
    new RegExp(`(?<=^(?:Contact|m):.*)${SERVICE_TAG}(?=[;\r])`, "im"),
    '$&="FALSE"',
  ),
  "a feature tag of Accept-Contact that is FALSE": replacing(
    isSip,
    new RegExp(`(?<=^(?:Accept-Contact|a):.*)${SERVICE_TAG}(?=[;\r])`, "im"),
    '$&="FALSE"',
  ),
  "feature tags on two Contacts": replacing(
    hasSdp,
    /^((?:Contact|m): *<.*?>)(.*?);(\+g\.3gpp\.[^;]+)(;.*\+g\.3gpp.*)/im,
    "$1$2;$3, $1$4",
  ),
  "require and explicit on another Accept-Contact value": replacing(
    isSip,
    new RegExp(`(?<=^(?:Accept-Contact|a):.*${SERVICE_TAG});(?=require|explicit)`, "im"),
    ", *;",
  ),
  "an ICSI that is not percent-encoded": replacing(
    (line) => line.isRequest,
    /(?<=^(?:Accept-Contact|a):.*)urn%3Aurn-7%3A/im,
    "urn:urn-7:",
  ),
  "one wrong MSRP path": replacing(isMsrp, /(?<=To-Path: .*);tcp/i, "x;tcp", /To-Path/),
  "a reused MSRP Message-ID": {
    at: (line, run) =>
      line.from === "UE" &&
      hasContent(line) &&
      /Byte-Range: *1-/i.test(line.text) &&
      line.text.endsWith("$\r\n") &&
      onLink(run, line).find(
        (one) => one.label === line.label && one.source === line.source && hasContent(one),
      ) !== line,
    change: (line, run) => {
      const first = onLink(run, line).find((one) => one.source === line.source && hasContent(one))!;
      edit(line, header(line.text, "Message-ID"), header(first.text, "Message-ID"));
    },
    expect: "fail",
    says: /Message-ID/,
  },
  "a reused MSRP transaction id": {
    at: (line, run) =>
      line.from === "UE" &&
      hasContent(line) &&
      onLink(run, line).find((one) => one.label === line.label && one.source === line.source) !== line,
    change: (line, run) => {
      const first = onLink(run, line).find((one) => one.label === line.label && one.source === line.source)!;
      for (const one of [run.partner(line), line]) setTransaction(one, transactionOf(first));
    },
    expect: "fail",
    says: /transaction/,
  },
  "an m= port that is not the path's": replacing(hasSdp, /(?<=m=message )\d+/, "2999"),
  "a c= address that is not the path's": replacing(hasSdp, /(?<=\nc=IN )IP. \S+/, "IP4 192.0.2.99"),
  "a path without a port": withPath(/:\d+\//, "/"),
  "a path without a session id": withPath(/\/[^/;]+;/, ";"),
  "an answer with a further m= line": replacing(
    (line) => isAnswer(line) && hasSdp(line),
    /(?<=\nt=0 0\r\n[^]*a=setup:\w+\r\n(?:a=.*\r\n)*)(?!a=)/,
    "m=audio 0 RTP/AVP 0\r\n",
  ),
  "an answer with another t= line": replacing(isAnswer, /(?<=\nt=)0 0/, "3900000000 0"),
  "Content-Length beside chunked": {
    at: (line) => line.label === "HTTP POST",
    change: (line) => {
      if (/^Transfer-Encoding/im.test(line.text))
        return (line.text = line.text.replace("\r\n", "\r\nContent-Length: 5\r\n"));
      const body = bodyOf(addHeader(line, "Transfer-Encoding: chunked"));
      return (line.text = `${line.text.slice(0, -body.length)}${body.length.toString(16)}\r\n${body}\r\n0\r\n\r\n`);
    },
    expect: "fail",
  },
};

const GRAMMAR: Situations = {
  "a bare LF in SIP": replacing(isSip, /\r\n/, "\n"),
  "a bare LF in MSRP": replacing(isMsrp, /\r\n(?=From-Path)/, "\n"),
  "a bare LF in HTTP": replacing(isHttp, /\r\n/, "\n"),
  "surplus spaces in a SIP start line": replacing(isSip, / /, "  "),
  "surplus spaces in an HTTP start line": replacing(isHttp, / /, "  "),
  "an empty From tag": replacing(
    (line) => line.label === "SIP MESSAGE",
    /(?<=^(?:From|f):.*;tag=)[^;\r]+/im,
    "",
  ),
  "a space in Call-ID": {
    at: (line) => line.from === "UE" && line.label === "SIP MESSAGE",
    change: (line, run) =>
      [run.partner(line), line].map((one) => edit(one, /(?<=^(?:Call-ID|i): *\S{3})(?=\S)/im, " ")),
    expect: "fail",
  },
  "From-Path before To-Path": replacing(isMsrp, /(To-Path.*\r\n)(From-Path.*\r\n)/, "$2$1"),
  "SDP lines out of order": replacing(hasSdp, /(o=.*\r\n)(s=.*\r\n)/, "$2$1"),
  "a space before an HTTP header's colon": replacing(isHttp, /(?<=\nHost):/i, " :"),
  "children of mcdata-Params out of order": replacing(
    (line) => isSip(line) || isHttp(line),
    /(<((?:\w+:)?)request-type>[^<]*<\/\2request-type>)(\s*<\2(mcdata-[\w-]+)[^]*?<\/\2\4>)/,
    "$3$1",
    /order/,
  ),
};

export const FAULTS_OF_THE_UE: Situations = {
  ...ANSWERS,
  ...ORDER,
  ...SURPLUS,
  ...CONNECTIONS,
  ...ROWS,
  ...GRAMMAR,
};
