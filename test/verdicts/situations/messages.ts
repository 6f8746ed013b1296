/** Makes the messages that situations add to a sample. */
import type { Party } from "../../../src/common/party.js";
import { edit, type Line } from "../../support/judging/script.js";
import { header, type SampleRun, type StepLine } from "./situation.js";

export const isSip = ({ label }: Line) => label.startsWith("SIP");
export const isMsrp = ({ label }: Line) => label.startsWith("MSRP");
export const isHttp = ({ label }: Line) => label.startsWith("HTTP");
export const bodyOf = ({ text }: Line) => text.split("\r\n\r\n").slice(1).join("\r\n\r\n");
export const hasContent = (line: Line) => line.label === "MSRP SEND" && bodyOf(line) !== "";

export function reversed(line: Line): Line {
  return { ...line, source: line.destination, destination: line.source };
}

export function addHeader(line: Line, text: string): Line {
  return edit(line, /\r\n(?=(?:Content-Length|l) *:)/i, `\r\n${text}\r\n`);
}

function sipText(lines: readonly string[], body = ""): string {
  return [...lines, `Content-Length: ${body.length}`, "", body].join("\r\n");
}

export function headerLines({ text }: Line, names: string): string[] {
  return text.split("\r\n\r\n")[0].match(new RegExp(`^(?:${names}) *:.*(?:\r\n[ \t].*)*`, "gim")) ?? [];
}

/** A bare SIP response. */
export function responseTo(request: Line, status: string, ...more: string[]): Line {
  const [to] = headerLines(request, "To|t");
  const copied = [
    ...headerLines(request, "Via|v|From|f|Call-ID|i|CSeq"),
    /;\s*tag=/i.test(to) ? to : `${to};tag=answer`,
  ];
  const text = sipText([`SIP/2.0 ${status}`, ...copied, ...more]);
  return { ...reversed(request), label: `SIP ${status.slice(0, 3)}`, text };
}

/** A CANCEL, or the ACK of a refusal, which are on the INVITE's own branch. */
export function onBranchOf(invite: Line, method: string, refusal = invite): Line {
  const text = sipText([
    invite.text.split("\r\n")[0].replace("INVITE", method),
    headerLines(invite, "Via|v")[0],
    ...headerLines(invite, "From|f|Call-ID|i|Max-Forwards|Route"),
    ...headerLines(refusal, "To|t"),
    `CSeq: ${parseInt(header(invite.text, "CSeq"))} ${method}`,
  ]);
  return { ...invite, label: `SIP ${method}`, text };
}

export function contactOf({ text }: Line): string {
  return /<(.*?)>/.exec(header(text, "Contact|m"))![1];
}

/** Adds a request in the dialog that is open at a line, and its answer. The sender's later requests count on from it. */
export function addInDialog(
  run: SampleRun,
  after: StepLine,
  sender: Party,
  {
    method,
    status = "200 OK",
    headers = [],
    body,
    seconds = 0.0002,
  }: { method: string; status?: string; headers?: string[]; body?: string; seconds?: number },
): [request: Line, response: Line] {
  const invite = run.inviteBefore(after)!;
  const accepted = run.partner(invite);
  const isCaller = invite.from === sender;
  const [caller, callee] = [header(accepted.text, "From|f"), header(accepted.text, "To|t")];
  const { source, destination } = isCaller ? invite : accepted;
  const own = run.after(after).find(({ label }) => label === "SIP BYE");
  const bye = own?.from === sender && run.lines.includes(own) ? own : undefined;
  const number = bye
    ? parseInt(header(bye.text, "CSeq"))
    : parseInt(header(invite.text, "CSeq")) + (method === "BYE" ? 2 : 1);
  if (bye) for (const line of [bye, run.partner(bye)]) edit(line, /\d+(?= BYE\r)/, String(number + 1));
  const text = sipText(
    [
      `${method} ${contactOf(isCaller ? accepted : invite)} SIP/2.0`,
      `Via: SIP/2.0/${invite.transport} ue.example.org:${source.port};branch=z9hG4bK${method}${number}`,
      "Max-Forwards: 70",
      `From: ${isCaller ? caller : callee}`,
      `To: ${isCaller ? callee : caller}`,
      `Call-ID: ${header(invite.text, "Call-ID|i")}`,
      `CSeq: ${number} ${method}`,
      ...headers,
    ],
    body,
  );
  const request = run.insertAfter(
    after,
    { ...invite, source, destination, label: `SIP ${method}`, text },
    seconds,
  );
  return [request, run.insertAfter(request, responseTo(request, status), 0.0001)];
}

/** Nothing is sent after a line, and the capture goes on for well over the guard time. */
export function silenceAfter(run: SampleRun, line: Line): SampleRun {
  run.lines = run.lines.slice(0, run.lines.indexOf(line) + 1);
  run.tailSeconds = 120;
  return run;
}

/** Ends the run with a refusal of a SIP request. */
export function refuse(run: SampleRun, request: Line, status: string, ...headers: string[]): Line {
  const refusal = silenceAfter(run, request).insertAfter(
    request,
    responseTo(request, status, ...headers),
    0.01,
  );
  if (request.label === "SIP INVITE") run.insertAfter(refusal, onBranchOf(request, "ACK", refusal));
  return refusal;
}

/** Puts lines on another connection. */
export function moveTo(lines: readonly Line[], link: NonNullable<Line["link"]>): void {
  for (const line of lines) {
    const isClient =
      line.source.port === line.link!.client.port && line.source.address === line.link!.client.address;
    Object.assign(line, {
      link,
      source: isClient ? link.client : link.server,
      destination: isClient ? link.server : link.client,
    });
  }
}

export function onLink(run: SampleRun, { link }: Line): Line[] {
  return run.lines.filter((line) => line.link === link);
}

export function ueEndOf({ from, source, destination }: StepLine): Line["source"] {
  return from === "UE" ? source : destination;
}

export function isOpenedByUe(line: StepLine): boolean {
  return line.link?.client.address === ueEndOf(line).address;
}

/** Adds an HTTP POST of the UE on a connection of its own, and its answer. */
export function addPost(
  run: SampleRun,
  after: StepLine,
  host: string,
  target: string,
  partType: string,
): Line {
  const link = {
    client: { ...ueEndOf(after), port: 47001 },
    server: { address: ueEndOf(after).address.includes(":") ? "2001:db8::80" : "192.0.2.80", port: 80 },
  };
  const body = `--b\r\nContent-Type: ${partType}\r\n\r\n<a/>\r\n--b\r\nContent-Type: application/octet-stream\r\n\r\n${"x".repeat(5000)}\r\n--b--\r\n`;
  const text = `POST ${target} HTTP/1.1\r\nHost: ${host}\r\nContent-Type: multipart/mixed;boundary=b\r\nContent-Length: ${body.length}\r\n\r\n${body}`;
  const post = run.insertAfter(
    after,
    {
      time: 0,
      frame: 0,
      label: "HTTP POST",
      transport: "TCP",
      link,
      source: link.client,
      destination: link.server,
      text,
    },
    0.00002,
  );
  const answer = `HTTP/1.1 201 Created\r\nLocation: http://${host}${target}/9\r\nContent-Length: 0\r\n\r\n`;
  run.insertAfter(post, { ...reversed(post), label: "HTTP 201", text: answer }, 0.00002);
  return post;
}
