import { expect, it } from "vitest";
import type { Inputs } from "../../src/pipeline/setup.js";
import type { Report, Run } from "../../src/result/report.js";
import { edit, Script, type Line } from "../support/judging/script.js";

/** A run as "wireVerdict", then each step that failed (!), is inconclusive (?) or has a warning (~). */
export function outline({ wireVerdict, steps }: Run): string {
  const marks = steps.flatMap(({ id, verdict, findings }) => {
    if (verdict === "fail" || verdict === "inconclusive") return `${id}${verdict === "fail" ? "!" : "?"}`;
    return findings.some(({ severity }) => severity === "warning") ? `${id}~` : [];
  });
  return [wireVerdict, ...marks].join(" ");
}

export function outlines({ runs }: Report): string {
  return runs.map(outline).join(" | ");
}

export interface Scenario {
  readonly change: (script: Script) => unknown;
  /** The whole outline, so that one step too many fails the test too. */
  readonly expect: string;
  /** What the findings that are no notes must say. */
  readonly says?: RegExp;
  readonly inputs?: Inputs;
}

/** Each scenario changes one thing in a passing sample. */
export function scenarios(sample: string, table: Record<string, Scenario>): void {
  it.each(Object.entries(table))("%s", async (_, { change, expect: expected, says, inputs }) => {
    const script = await Script.of(sample);
    await change(script);
    const report = await script.judge(inputs);
    const findings = report.runs.flatMap(({ steps }) =>
      steps.flatMap((step) => step.findings.filter(({ severity }) => severity !== "note")),
    );
    const words = findings
      .map(({ message, path, expected, actual }) => [message, path, expected, actual].join(" "))
      .join("\n");
    expect(outlines(report), words).toBe(expected);
    if (says) expect(words).toMatch(says);
  });
}

function answerTo(script: Script, request: Line): Line {
  const later = script.lines.slice(script.lines.indexOf(request));
  return later.find(
    ({ label, source }) => source.address === request.destination.address && /^\w+ [2-6]/.test(label),
  )!;
}

/** The nth request with a label, and its final response. */
export function exchange(script: Script, label: string, nth = 1): [request: Line, response: Line] {
  const request = script.line(label, nth);
  return [request, answerTo(script, request)];
}

/** Sends an exchange again after a line, as a new transaction. */
export function resend(script: Script, after: Line, [request, response]: [Line, Line]): [Line, Line] {
  const id = /^MSRP (\S+)/.exec(request.text)?.[1];
  const renew = (line: Line): Line => ({
    ...line,
    text: (id ? line.text.replaceAll(id, `${id}x`) : line.text).replace(
      /^(Message-ID|Call-ID): ?|branch=z9hG4bK/gim,
      "$&x",
    ),
  });
  const again = script.insertAfter(after, renew(request));
  return [again, script.insertAfter(again, renew(response))];
}

export const CSEQ_NUMBER = /(?<=^CSeq: )\d+/m;

export function cseqOf({ text }: Line): string {
  return CSEQ_NUMBER.exec(text)![0];
}

export function transactionOf({ text }: Line): string {
  return text.split(" ")[1];
}

export function setTransaction(line: Line, id: string): Line {
  return edit(line, new RegExp(transactionOf(line), "g"), id);
}

export function setStatus(line: Line, status: string): Line {
  return edit(line, / 20\d \w+/, ` ${status}`);
}

/** The second octet of a bare SDS NOTIFICATION. */
export function setDisposition(line: Line, octet: number): Line {
  const at = line.text.indexOf("\r\n\r\n") + 5;
  line.text = line.text.slice(0, at) + String.fromCharCode(octet) + line.text.slice(at + 1);
  return line;
}

/** The sender of a datagram repeats it, as SIP's timers have it. */
export function retransmit(script: Script, line: Line, times: number): void {
  for (let copy = 1; copy <= times; copy++) script.insertAfter(line, line, (2 ** copy - 1) / 2);
}

/** Appends another sample, or the same one under new identifiers and connections. */
export async function append(script: Script, sample: string, pauseSeconds = 2): Promise<Line[]> {
  const { lines } = await Script.of(sample);
  const shift = script.lines.at(-1)!.time + pauseSeconds - lines[0].time;
  const links = new Map(
    lines.map(({ link }) => [
      link,
      link && { client: { ...link.client, port: link.client.port + 1 }, server: link.server },
    ]),
  );
  for (const line of lines) {
    const link = links.get(line.link);
    const moved = (end: Line["source"]) => (link && end.port === line.link!.client.port ? link.client : end);
    const text = line.text.replace(/^(Call-ID|i): ?|branch=z9hG4bK/gim, "$&again");
    script.lines.push({
      ...line,
      text,
      link,
      source: moved(line.source),
      destination: moved(line.destination),
      time: line.time + shift,
    });
  }
  return script.lines.slice(-lines.length);
}
