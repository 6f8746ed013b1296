/** The bytes behind a finding in words, for every format that shows them. */
import type { ByteRange, CodedValue, Excerpt, FindingBytes } from "../result/finding-bytes.js";

function describeRange({ start, end }: ByteRange): string {
  return end - start <= 1 ? String(start) : `${start} to ${end - 1}`;
}

/** Such as "SIP message, offset 412 to 415 of 980 octets". */
export function describeExcerpt({ source, size, marks }: Excerpt): string {
  const place = marks.length === 0 ? "" : `offset ${marks.map(describeRange).join(", ")} of `;
  return `${source}, ${place}${size} octets`;
}

function codedLines({ hex, layout }: CodedValue): string[] {
  const [only] = layout;
  if (layout.length === 1 && only?.bits === hex) return [`${hex} = ${only.meaning}`];
  return [hex, ...layout.map(({ bits, meaning }) => `${bits} = ${meaning}`)];
}

/** What was sent and what should have been, as lines under their labels. */
export function codingsOf(bytes: FindingBytes): [label: string, lines: string[]][] {
  const { actualOctets, expectedOctets, expectedText, isMissing } = bytes;
  const text = expectedText === "" ? "none of the marked bytes" : expectedText;
  const textLabel = expectedText === "" ? "expected" : "expected text";
  const entries: [string, string[] | undefined][] = [
    ["actual octets", actualOctets && codedLines(actualOctets)],
    [isMissing ? "expected in addition" : "expected octets", expectedOctets && codedLines(expectedOctets)],
    [isMissing ? "expected in addition" : textLabel, text === undefined ? undefined : [text]],
  ];
  return entries.flatMap(([label, lines]) => (lines ? [[label, lines]] : []));
}
