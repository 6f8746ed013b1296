import { expect, it } from "vitest";
import type { Report } from "../../../src/result/report.js";
import { edit, Script, type Line } from "../../support/judging/script.js";
import { outline, type Scenario } from "../scenarios.js";

/** Each run with its test case, since counterparts share their step labels. */
export function named({ runs }: Report): string {
  return runs
    .map((run) => `${[run.test, ...(run.alternatives ?? [])].join("=")} ${outline(run)}`)
    .join(" | ");
}

/** Each scenario changes one thing in a passing sample, and no test case is named to the tool. */
export function recognised(sample: string, table: Record<string, Scenario>): void {
  it.each(Object.entries(table))("%s", async (_, { change, expect: expected, says, inputs }) => {
    const script = await Script.of(sample);
    await change(script);
    const report = await script.judge(inputs);
    const words = report.runs
      .flatMap(({ steps }) => steps.flatMap(({ findings }) => findings))
      .flatMap(({ severity, message, path }) => (severity === "note" ? [] : `${message} (${path})`))
      .join("\n");
    expect(named(report), words).toBe(expected);
    if (says) expect(words).toMatch(says);
  });
}

/** Where a message's signalling part begins, if it is in clear. */
function signallingAt({ text }: Line): number {
  const head = /content-type: *application\/vnd.3gpp.mcdata-signalling\r\n(?:.+\r\n)*\r\n/i.exec(text);
  const bare = /^(?:content-type|c) *: *application\/vnd.3gpp.mcdata-signalling/im.test(text);
  if (!head && !bare) throw new Error("the message has no signalling part");
  return head ? head.index + head[0].length : text.indexOf("\r\n\r\n") + 4;
}

export const OFFSETS = { notificationType: 1, notifiedMessageId: 30, firstOption: 38 };

/** Replaces one octet of the signalling part with the given ones, or with none. */
export function setOctets(line: Line, offset: number, ...octets: number[]): Line {
  const at = signallingAt(line) + offset;
  return edit(line, new RegExp(`(?<=^[^]{${at}})[^]`), String.fromCharCode(...octets));
}

export function withoutElement(line: Line, name: string): Line {
  return edit(line, new RegExp(`<(?:\\w+:)?${name}[ >][^]*?</(?:\\w+:)?${name}>`), "");
}

/** Moves messages to just before another. */
export function moveBefore(script: Script, lines: Line[], before: Line): void {
  for (const [index, line] of lines.entries()) line.time = before.time - 0.00002 * (lines.length - index);
  script.lines.sort((a, b) => a.time - b.time);
}

/** The messages are never sent, and the capture goes on beyond the guard time. */
export function omit(script: Script, ...lines: Line[]): void {
  script.remove(...lines).tailSeconds = 60;
}
