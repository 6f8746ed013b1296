/** Reports to render, and ways to read what was rendered. */
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { inflateSync } from "node:zlib";
import { SaxesParser } from "saxes";
import { check, type Report } from "../../../src/index.js";
import { pcapFile, saveCapture } from "../network/capture-files.js";
import { SAMPLE_INPUTS } from "../judging/samples.js";
import { edit, Script } from "../judging/script.js";

export function findProgram(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
}

export const HAS_POPPLER = ["pdftotext", "pdffonts", "pdfdetach"].every((name) => findProgram(name));

/** Runs a program on a PDF, whose path goes in place of "PDF". */
export function inspectPdf(pdf: Uint8Array, program: string, ...args: string[]): string {
  const path = saveCapture(Buffer.from(pdf), "report.pdf");
  return execFileSync(
    program,
    args.map((arg) => (arg === "PDF" ? path : arg)),
    { encoding: "utf8", maxBuffer: 1 << 28 },
  );
}

/** Each page's text, in the order in which it was drawn. */
export function pagesOf(pdf: Uint8Array): string[] {
  return inspectPdf(pdf, "pdftotext", "-raw", "PDF", "-").split("\f").slice(0, -1);
}

/** Every stream of a PDF, inflated. */
export function streamsOf(pdf: Uint8Array): Buffer[] {
  const file = Buffer.from(pdf);
  return [...file.toString("latin1").matchAll(/^\d+ 0 obj\n<<((?:(?!endobj)[^])*?)>>\nstream\n/gm)].map(
    (match) => {
      const start = match.index + match[0].length;
      const stream = file.subarray(start, start + Number(/\/Length (\d+)/.exec(match[1])![1]));
      return match[1].includes("/FlateDecode") ? inflateSync(stream) : stream;
    },
  );
}

export interface XmlNode {
  readonly name: string;
  readonly attributes: Record<string, string>;
  readonly children: XmlNode[];
  text: string;
}

/** Every element, in order. Throws on XML that is not well-formed. */
export function elementsOf(xml: string): XmlNode[] {
  const all: XmlNode[] = [];
  const open: XmlNode[] = [];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => {
    const node = { name, attributes: { ...attributes }, children: [], text: "" };
    open.at(-1)?.children.push(node);
    open.push(node);
    all.push(node);
  });
  parser.on("text", (text) => {
    if (open.length > 0) open.at(-1)!.text += text;
  });
  parser.on("closetag", () => open.pop());
  parser.write(xml).close();
  return all;
}

// None of these has a semicolon, which would begin a header's parameters.
export const MARKUP = `</td></svg></style><script>document.title="run"</script><img/src=x>]]>&amp`;
export const FORMULA = "=HYPERLINK(A1&B2)";
/** Clears the screen, rings, resets the terminal, and turns the writing direction. */
export const CONTROLS = "\x1b[2J\x07\x1bc\x00\x7f\x9b\u202eend";
export const CONTROLS_SHOWN = String.raw`\x1b[2J\x07\x1bc\x00\x7f\x9b\u202eend`;

/** A run whose UE sends such text in a header that a row checks, and in one that none does. */
export async function reportWithOddHeaders(): Promise<Report> {
  const script = await Script.of("6.1.11-pass.pcap");
  const value = Buffer.from(`${FORMULA}${MARKUP}${CONTROLS}`).toString("latin1");
  edit(
    script.line("SIP INVITE"),
    /^P-Preferred-Service:.*/im,
    `P-Preferred-Service: ${value}\r\nSubject: ${value}`,
  );
  const capture = saveCapture(pcapFile(script.frames()), "<b>&'.pcap");
  return check(capture, { ...SAMPLE_INPUTS, withFields: true });
}
