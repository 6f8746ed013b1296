import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import zlib from "node:zlib";
import { describe, expect, it, vi } from "vitest";
import { check } from "../../src/index.js";
import { code, heading, paragraph, table } from "../../src/report/document/blocks.js";
import type { Block, DiagramEvent } from "../../src/report/document/model.js";
import { FORMATS } from "../../src/report/formats.js";
import { renderPdf } from "../../src/report/pdf/render-pdf.js";
import { hasSameContent } from "../../src/report/pdf/same-content.js";
import { benchFolder, sampleFile } from "../support/program/bench-folder.js";
import { run } from "../support/program/command.js";
import {
  findProgram,
  HAS_POPPLER,
  inspectPdf,
  pagesOf,
  reportWithOddHeaders,
  streamsOf,
} from "../support/program/reports.js";
import { sample, SAMPLE_INPUTS } from "../support/judging/samples.js";

const CAPTURE = sample("6.3.1-fail.pcap");
const VERAPDF = process.env.VERAPDF ?? findProgram("verapdf");

const pdf = await FORMATS.pdf.render(await check(CAPTURE, { ...SAMPLE_INPUTS, withFields: true }), {
  id: "LAB-7",
  annex: true,
});
const source = Buffer.from(pdf).toString("latin1");

/** Each page's lines, without the foot. */
async function linesOf(blocks: Block[]): Promise<string[][]> {
  const pages = pagesOf(await renderPdf({ title: "Title", id: "1", blocks }));
  return pages.map((page) => page.split("\n").filter((line) => !/^$|Page \d+ of/.test(line)));
}

describe("the PDF", () => {
  it("has the JSON report attached, as the data that it shows", async () => {
    const json = await FORMATS.json.render(await check(CAPTURE, SAMPLE_INPUTS));
    expect(streamsOf(pdf).map(String)).toContain(json);
    expect(source).toMatch(/\/AFRelationship \/Data\n\/F \(report\.json\)/);
    expect(source).toMatch(/\/AF \[\d+ 0 R\]/);
  });

  it("has bookmarks", () => {
    const titles = [...source.matchAll(/^\/Title \((.*)\)$/gm)].map(([, title]) => title);
    expect(titles).toEqual(
      expect.arrayContaining(["Findings", expect.stringMatching(/^R1: 6\.3\.1/), "Rows checked", "Digests"]),
    );
  });

  it("has the same content however it is compressed, but not with another word or offset", async () => {
    const draw = async (text: string) =>
      Buffer.from(await renderPdf({ title: "T", id: "1", blocks: [paragraph(text)] }));
    const ours = await draw("FAIL pass");
    const { deflateSync } = zlib;
    const spy = vi.spyOn(zlib, "deflateSync").mockImplementation((data) => deflateSync(data, { level: 0 }));
    const looser = await draw("FAIL pass").finally(() => spy.mockRestore());
    expect([looser.length > ours.length, hasSameContent(ours, looser)]).toEqual([true, true]);
    expect(hasSameContent(ours, await draw("pass FAIL"))).toBe(false);
    const misled = looser.toString("latin1").replace(/(\d{10} 00000 n \n)(\d{10} 00000 n \n)/, "$2$1");
    expect(hasSameContent(ours, Buffer.from(misled, "latin1"))).toBe(false);
    expect(hasSameContent(ours, Buffer.concat([ours, Buffer.from("1 0 obj")]))).toBe(false);
  });

  it.skipIf(VERAPDF === undefined)("is PDF/A-3b to veraPDF, also with odd text", async () => {
    for (const file of [
      pdf,
      await FORMATS.pdf.render(await reportWithOddHeaders(), { id: "Ж\u4e2d<&", isDraft: true }),
    ]) {
      expect(inspectPdf(file, VERAPDF!, "--flavour", "3b", "--format", "text", "PDF")).toMatch(/^PASS /);
    }
  });
});

describe.skipIf(!HAS_POPPLER)("the PDF, as Poppler reads it", () => {
  it("has its id and page number on each page, and a marked end", () => {
    const pages = pagesOf(pdf);
    pages.forEach((text, index) =>
      expect(text).toContain(`Report LAB-7 Page ${index + 1} of ${pages.length}`),
    );
    expect(pages.findIndex((text) => text.includes("End of report LAB-7"))).toBe(pages.length - 1);
  });

  it("embeds each font, and lists the attachment", () => {
    const fonts = inspectPdf(pdf, "pdffonts", "PDF").trim().split("\n").slice(2);
    expect(fonts.length).toBeGreaterThan(0);
    for (const font of fonts) expect(font).toMatch(/DejaVu.* yes +yes +yes/);
    expect(inspectPdf(pdf, "pdfdetach", "-list", "PDF")).toContain("1: report.json");
  });

  it("marks each page of a draft, and gives its date of issue", async () => {
    const blocks = [{ ...heading(1, "Later"), startsPage: true }, paragraph("Text")];
    const draft = await renderPdf({
      title: "T",
      id: "1",
      isDraft: true,
      issued: new Date("2030-01-02"),
      blocks,
    });
    const foot = expect.stringMatching(/DRAFT · Report 1 · Issued 2030-01-02 Page/);
    expect(pagesOf(draft)).toEqual([foot, foot]);
  });

  it("draws Latin, Greek and Cyrillic, and spells out what it cannot draw", async () => {
    const text = "Łódź Ελλάδα Київ \u4e2d\u{1f6f0}a\u200bb\u05d0";
    const shown = String.raw`Łódź Ελλάδα Київ \u{4e2d}\u{1f6f0}a\u{200b}b\u{5d0}`;
    const [lines] = await linesOf([paragraph(text), paragraph(code(text))]);
    expect(lines.filter((line) => line === shown)).toHaveLength(2);
  });

  it("leaves no heading at the foot of a page, and no page empty, wherever the page ends", async () => {
    const blocks = Array.from({ length: 30 }, (_, index): Block[] => [
      { ...heading(1, "Part"), startsPage: true },
      ...table({ Filler: 1 }, Array(46 + index).fill({ cells: ["row"] })),
      heading(2, "Heading"),
      heading(3, "Heading"),
      ...table({ Heading: 1 }, [{ cells: ["word ".repeat(20 * (index % 7)) + "row"] }]),
    ]);
    const pages = await linesOf(blocks.flat());
    expect(pages.filter((lines) => lines[0] === "Heading").length).toBeGreaterThan(0);
    expect(pages.slice(1, -1).filter((lines) => !lines.at(-1)?.endsWith("row"))).toEqual([]);
  });

  it("loses nothing of a cell that is longer than a page, nor of the column beside it", async () => {
    const pages = await linesOf(table({ A: 1, B: 3 }, [{ cells: ["q".repeat(9000), "beside"] }]));
    expect(pages.flat().join("").match(/q/g)).toHaveLength(9000);
    expect(pages.flat().join("")).toContain("beside");
  });

  it("says how much it cuts from an endless text", async () => {
    const pages = await linesOf([paragraph("q".repeat(250_000))]);
    expect(pages.flat().join("").replaceAll(" ", "")).toContain("q…(240000morecharacters)");
  });

  it("splits a long diagram over pages, each with the head", async () => {
    const events = Array.from({ length: 100 }, (_, index): DiagramEvent => ({
      step: "",
      time: "",
      frame: "",
      from: "left",
      label: `arrow-${index}`,
      notes: [],
    }));
    const pages = (await linesOf([{ kind: "diagram", title: "D", left: "UE", right: "SS", events }])).map(
      String,
    );
    expect(pages.length).toBeGreaterThan(1);
    for (const page of pages) expect(page).toContain("Verdict");
    expect(pages.join().match(/arrow-\d+/g)).toEqual(events.map(({ label }) => label));
  });
});

describe.skipIf(!HAS_POPPLER)("check --output run.pdf", () => {
  // Of the fonts that the package installs, only this one has the fraktur letter.
  const FONT = createRequire(import.meta.url).resolve("dejavu-fonts-ttf/ttf/DejaVuMathTeXGyre.ttf");
  const NAME = "run-\u{1d504}.pcap";

  async function written(...flags: string[]) {
    const cwd = benchFolder({
      [NAME]: sampleFile("6.1.11-fail.pcap"),
      "cut.ttf": readFileSync(FONT).subarray(0, 4000),
    });
    const outcome = await run(["check", NAME, "--output", "run.pdf", ...flags], { cwd });
    return { ...outcome, pages: outcome.status === 2 ? [] : pagesOf(readFileSync(join(cwd, "run.pdf"))) };
  }

  it("leads with the verdict, the timeline and the findings, and keeps the passed rows for --annex", async () => {
    const { pages } = await written();
    expect(pages.length).toBeLessThanOrEqual(3);
    expect(pages[0]).toMatch(/FAIL.*Failed at step[^]*SIP INVITE/);
    expect(pages.slice(0, 2).join()).toMatch(/SIP BYE[^]*Findings/);
    expect(pages.join()).not.toContain("Rows checked");
    expect((await written("--annex")).pages.slice(pages.length - 1).join()).toContain("Rows checked");
  });

  it("warns of a character that its fonts lack, and draws it with --font", async () => {
    const [without, given] = [await written(), await written("--font", FONT)];
    expect(without.pages[0]).toContain(String.raw`run-\u{1d504}.pcap`);
    expect(without.stderr).toMatch(/warning: the PDF prints \u{1d504} as code points.*--font/u);
    expect(given.pages[0].replaceAll(" ", "")).toContain(NAME);
    expect(given.stderr).toBe("");
  });

  it.each([
    ["cut.ttf", "cut.ttf: this is not a whole TrueType or OpenType font"],
    [NAME, "this is not a whole TrueType or OpenType font"],
    ["none.ttf", "none.ttf: cannot read"],
    [`${FONT}#Other`, "it holds no font named Other"],
  ])("refuses the font %s", async (font, message) => {
    expect(await written("--font", font)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});
