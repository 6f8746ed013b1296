import { readFileSync } from "node:fs";
import fc from "fast-check";
import { strToU8, unzipSync, zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { InputError } from "../../src/common/errors.js";
import { packagePath } from "../../src/common/package-root.js";
import { MEBIBYTE } from "../../src/common/text-file.js";
import { importRules } from "../../src/import/import.js";
import { readDocx } from "../../src/import/read/read-docx.js";
import {
  cell,
  contentOf,
  docx,
  importText,
  paragraph,
  row,
  run,
  tabbed,
  table,
  textCell,
  wordXml,
} from "./support.js";

const STATUS = readFileSync(packagePath("test/fixtures/import/status.txt"), "utf8");
const span = (columns: number): string => `<w:gridSpan w:val="${columns}"/>`;
const [RESTART, MERGED] = ['<w:vMerge w:val="restart"/>', "<w:vMerge/>"];
const inserted = (text: string): string => `<w:ins w:id="1" w:author="a">${run(text)}</w:ins>`;
const deleted = (text: string): string => `<w:del w:id="2" w:author="a">${run(text, "delText")}</w:del>`;
const cells = (...texts: string[]): string[] => texts.map((text) => textCell(text));

function draftOf(body: string) {
  return importRules(readDocx(docx(body), "spec.docx"), "spec.docx").drafts[0];
}

describe("a Word document", () => {
  it("gives the same draft as its text", () => {
    expect(draftOf(wordXml(STATUS))).toEqual(importText(tabbed(STATUS))[0]);
  });

  it("is read with its tracked changes accepted, and its merged cells in their columns", () => {
    const indented = (text: string, twips: number): string =>
      cell(paragraph(run(text), `<w:ind w:left="${twips}"/>`));
    const formerIndent = '<w:pPrChange w:id="3"><w:pPr><w:ind w:left="900"/></w:pPr></w:pPrChange>';
    const blanks = cells("", "", "");
    const draft = draftOf(
      paragraph(
        run("Table 9.9.9") + "<w:r><w:noBreakHyphen/></w:r>" + deleted("7") + inserted("1") + run(": SIP "),
        '<w:rPr><w:del w:id="4"/></w:rPr>',
      ) +
        paragraph(run("BYE from the UE")) +
        table([
          row([textCell("Derivation Path: RFC 3261", span(6))]),
          row([
            textCell("Information Element", span(2)),
            ...cells("Value/remark", "Comment", "Reference", "Condition"),
          ]),
          row([
            textCell("Subject", span(2)),
            cell(paragraph(deleted('"old"') + inserted('"new"'))),
            ...blanks,
          ]),
          row([textCell("Server", span(2)), textCell('"gone"'), ...blanks], '<w:del w:id="5"/>'),
          row([textCell("Expires", span(2) + RESTART), textCell("10"), ...blanks], '<w:ins w:id="6"/>'),
          row([textCell("", span(2) + MERGED), textCell("20", span(3)), textCell("SLOW", RESTART)]),
          row(
            [textCell("Min-SE"), textCell("90"), ...cells("", ""), textCell("", MERGED)],
            '<w:gridBefore w:val="1"/>',
          ),
          row([
            textCell("Date", span(2)),
            textCell("x", '<w:cellDel w:id="7"/>'),
            textCell("not present"),
            ...blanks,
          ]),
          row([cell(paragraph(run("CSeq"), formerIndent), span(2)), textCell("", span(4))]),
          row([
            indented("method", 284),
            cell(paragraph(`<w:moveFrom>${run('"ACK"')}</w:moveFrom><w:moveTo>${run('"BYE"')}</w:moveTo>`)),
            ...blanks,
          ]),
          // At the margin, this is the message's method and not that of CSeq.
          row([indented("Method", 0), textCell("present"), ...blanks]),
          row(cells("From", "", "", "", "")),
          row(cells("\u00a0\u00a0tag", "present", "", "", "")),
        ]),
    );
    expect(draft?.todos).toEqual([]);
    expect(contentOf(draft).tables).toEqual({
      "9.9.9-1": {
        name: "SIP BYE from the UE",
        rows: {
          "header/Subject": "new",
          "header/Expires": ["10", { is: "20", when: "SLOW" }],
          "header/Min-SE": { is: "90", when: "SLOW" },
          "header/Date": "absent",
          "header/CSeq/method": "BYE",
          method: "present",
          "header/From/tag": "present",
        },
      },
    });
  });

  it("finds the steps under a heading of two merged rows", () => {
    const draft = draftOf(
      paragraph(run("Table 9.2.1.3.2-1: Main Behaviour")) +
        table([
          row([
            textCell("St", RESTART),
            textCell("Procedure", RESTART),
            textCell("Message Sequence", span(2)),
            textCell("TP", RESTART),
            textCell("Verdict", RESTART),
          ]),
          row([
            textCell("", MERGED),
            textCell("", MERGED),
            ...cells("U - S", "Message"),
            textCell("", MERGED),
            textCell("", MERGED),
          ]),
          row([
            ...cells("1", "Hang up"),
            cell(paragraph('<w:r><w:sym w:font="Wingdings" w:char="F0E0"/></w:r>')),
            ...cells("SIP BYE", "-", "-"),
          ]),
          row(cells("2", "Refuse", "<--", "SIP 403", "-", "-"), "<w:del/>"),
          row(cells("2", "Agree", "<--", "SIP 200 (OK)", "-", "-"), "<w:ins/>"),
        ]),
    );
    expect(draft?.messageSteps).toEqual({ converted: 2, total: 2 });
    expect(contentOf(draft).steps.slice(-2)).toMatchObject([
      { from: "UE", message: "SIP BYE" },
      { message: "SIP 200", answers: "1" },
    ]);
  });

  it("stops at the limit, whatever size the archive declares", () => {
    const bomb = Buffer.from(docx(" ".repeat(2 * MEBIBYTE)));
    expect(() => readDocx(bomb, "a.docx", MEBIBYTE)).toThrow(
      "a.docx: its text unpacks to more than the limit of 1 MiB",
    );
    bomb.writeUInt32LE(100, bomb.lastIndexOf("PK\x01\x02") + 24);
    expect(() => readDocx(bomb, "a.docx", MEBIBYTE)).toThrow("more than the limit");
  });

  it.each([
    [zipSync({ "spec.docx": docx("") }), "holds spec.docx; unpack it"],
    [zipSync({ "a.txt": strToU8("a") }), "is not a Word document"],
    [docx(wordXml(STATUS)).subarray(0, 900), "damaged or cut short"],
    [docx("<w:p>"), "damaged or cut short"],
  ])("says what is wrong with archive %#", (bytes, message) => {
    expect(() => readDocx(bytes, "a.docx")).toThrow(message);
  });

  it("gives blocks or an InputError, whichever bytes are damaged", () => {
    const packed = docx(wordXml(STATUS));
    const stored = zipSync(unzipSync(packed), { level: 0 });
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
    const property = fc.property(fc.constantFrom(packed, stored), edits, (original, changes) => {
      const bytes = original.slice();
      for (const [at, value] of changes) bytes[at % bytes.length] = value;
      try {
        expect(readDocx(bytes, "a.docx")).toBeInstanceOf(Array);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    });
    fc.assert(property, { seed: 7, numRuns: 300 });
  });
});
