/** The bytes behind each finding: the lines around the fault, what they should have been, and the whole message. */
import type { ByteRange, Excerpt } from "../../result/finding-bytes.js";
import type { Finding, Run } from "../../result/report.js";
import { codingsOf, describeExcerpt } from "../byte-wording.js";
import { code, heading, keyValues, lines, titled } from "./blocks.js";
import type { Block, Listing, ListingLine } from "./model.js";

const OCTETS_PER_HEX_LINE = 16;
const LINES_AROUND_MARK = 2;
const MOST_LINES_UNFOLDED = 12;
/** A printable character of UTF-8, or else one octet. */
const CHARACTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[^]/g;

function isBinary(octets: string): boolean {
  return /[^\t\r\n\P{Cc}]|\ufffd/u.test(Buffer.from(octets, "latin1").toString());
}

function hexOf(octet: string): string {
  return octet.charCodeAt(0).toString(16).padStart(2, "0");
}

function textOf(octets: string): string {
  const shown = (character: string): string => {
    if (character.length > 1) return Buffer.from(character, "latin1").toString();
    return character >= " " && character < "\x7f" ? character : `\\x${hexOf(character)}`;
  };
  return octets.replace(/\r\n$/, "").replace(CHARACTER, shown);
}

function lineOf({ octets, offset, marks }: Excerpt, { start, end }: ByteRange, isHex: boolean): ListingLine {
  const inner = marks.flatMap((mark) => [mark.start, mark.end]).filter((edge) => edge > start && edge < end);
  const edges = [...new Set([start, ...inner, end])].sort((a, b) => a - b);
  const pieces = edges.slice(1).map((to, index) => {
    const from = edges[index] ?? start;
    const own = octets.slice(from - offset, to - offset);
    return {
      text: isHex ? own.replace(/[^]/g, (octet) => `${hexOf(octet)} `) : textOf(own),
      isMarked: marks.some((mark) => mark.start <= from && from < mark.end),
    };
  });
  return { offset: start, pieces };
}

/** Text goes line by line. What is binary goes in hex, from the first line that is so until text resumes. */
export function linesOf(excerpt: Excerpt): ListingLine[] {
  const runs: (ByteRange & { isHex: boolean })[] = [];
  for (const { 0: text, index } of excerpt.octets.matchAll(/[^]*?(?:\r\n|(?<=[ -~])\n)|[^]+/g)) {
    const start = excerpt.offset + index;
    const isHex = isBinary(text);
    const joined = isHex && runs.at(-1)?.isHex ? runs.pop() : undefined;
    runs.push({ start: joined?.start ?? start, end: start + text.length, isHex });
  }
  return runs.flatMap(({ start, end, isHex }) => {
    const width = isHex ? OCTETS_PER_HEX_LINE : end - start;
    return Array.from({ length: Math.ceil((end - start) / width) }, (_, row) => {
      const from = start + row * width;
      return lineOf(excerpt, { start: from, end: Math.min(end, from + width) }, isHex);
    });
  });
}

function listingsOf({ excerpts, isMissing }: NonNullable<Finding["bytes"]>): Listing[] {
  return excerpts.flatMap((excerpt, layer): Listing[] => {
    const all = linesOf(excerpt);
    const isMarked = ({ pieces }: ListingLine): boolean => pieces.some((piece) => piece.isMarked);
    const from = Math.max(0, all.findIndex(isMarked) - LINES_AROUND_MARK);
    const near = all
      .slice(from, all.findLastIndex(isMarked) + 1 + LINES_AROUND_MARK)
      .slice(0, MOST_LINES_UNFOLDED);
    const place = describeExcerpt(excerpt);
    const lead = layer === excerpts.length - 1 ? "The message as sent" : "Made from";
    const whole: Listing = { kind: "listing", caption: `${lead}: ${place}`, lines: all, isFolded: true };
    if (layer > 0 || excerpt.marks.length === 0) return [whole];
    const own: Listing = {
      kind: "listing",
      caption: `${isMissing ? "Missing from" : "Marked"}: ${place}`,
      lines: near,
    };
    return excerpts.length === 1 ? [own, whole] : [own];
  });
}

export function byteBlocks({ steps }: Run): Block[] {
  return steps.flatMap(({ id, findings }) =>
    findings.flatMap(({ bytes, severity, message, frame }) => {
      if (!bytes) return [];
      const codings = codingsOf(bytes).map(
        ([label, texts]) => [label.charAt(0).toUpperCase() + label.slice(1), lines(texts.map(code))] as const,
      );
      const listings = listingsOf(bytes);
      return titled({ ...heading(3, `Step ${id}, frame ${frame ?? ""}: ${message}`), mark: severity }, [
        ...listings.filter(({ isFolded }) => !isFolded),
        ...(codings.length > 0 ? [keyValues(Object.fromEntries(codings))] : []),
        ...listings.filter(({ isFolded }) => isFolded),
      ]);
    }),
  );
}
