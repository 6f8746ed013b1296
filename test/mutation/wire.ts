/** The framing of a message's text, in which one character is one octet. */
import type { Span } from "../../src/protocols/field.js";
import type { Line } from "../support/script.js";

export const CRLF = "\r\n";
const BLANK_LINE = CRLF + CRLF;
const END_LINE = /-------[^\r\n]*\r\n$/;

export function isMsrp(line: Line): boolean {
  return line.label.startsWith("MSRP");
}

/** All of a span's source, with the span replaced. */
export function spliced({ source, start, end }: Span, text: string): string {
  return source.bytes.toString("latin1", 0, start) + text + source.bytes.toString("latin1", end);
}

export function pointAt({ source }: Span, offset: number): Span {
  return { source, start: offset, end: offset };
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.source === inner.source && outer.start <= inner.start && inner.end <= outer.end;
}

export function bigEndian(value: number, octets: number): string {
  const bytes = Buffer.alloc(octets);
  bytes.writeUIntBE(value, 0, octets);
  return bytes.toString("latin1");
}

/** `head` ends with the line end of the last header. */
export function takeApart(line: Line): { head: string; content: string; endLine: string } {
  const endLine = isMsrp(line) ? END_LINE.exec(line.text)![0] : "";
  const rest = line.text.slice(0, line.text.length - endLine.length);
  const blank = rest.indexOf(BLANK_LINE);
  if (blank < 0) return { head: rest, content: "", endLine };
  const content = rest.slice(blank + BLANK_LINE.length, isMsrp(line) ? -CRLF.length : undefined);
  return { head: rest.slice(0, blank + CRLF.length), content, endLine };
}

/** Gives chunks their data, and Byte-Ranges that are true. An asterisk stays one. */
export function writeChunks(lines: readonly Line[], pieces: readonly string[]): void {
  const total = pieces.join("").length;
  let offset = 0;
  for (const [index, line] of lines.entries()) {
    const { head, endLine } = takeApart(line);
    const piece = pieces[index];
    const ranged = head.replace(/^(Byte-Range: *)\d+-(\S+)\/(\S+)/im, (_, name, oldEnd, oldTotal) => {
      const end = oldEnd === "*" ? "*" : offset + piece.length;
      return `${name}${offset + 1}-${end}/${oldTotal === "*" ? "*" : total}`;
    });
    line.text = ranged + (piece === "" ? "" : CRLF + piece + CRLF) + endLine;
    offset += piece.length;
  }
}

export function cutEvenly(content: string, count: number): string[] {
  const edge = (index: number) => Math.round((content.length * index) / count);
  return Array.from({ length: count }, (_, index) => content.slice(edge(index), edge(index + 1)));
}

/** `lines` are one message, or its chunks. */
export function writeContent(lines: readonly Line[], content: string): void {
  const [line] = lines;
  if (isMsrp(line)) return writeChunks(lines, cutEvenly(content, lines.length));
  const { head } = takeApart(line);
  line.text = head.replace(/^((?:Content-Length|l) *: *)\d+/im, `$1${content.length}`) + CRLF + content;
}
