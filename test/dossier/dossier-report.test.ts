/** What the campaign report says. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { campaignDocument } from "../../src/dossier/summary/campaign-document.js";
import type { Document, Text } from "../../src/report/document/model.js";
import { inlinesOf, withoutSections } from "../../src/report/document/presentation.js";
import { retake } from "../support/program/bench-folder.js";
import { pcapFile } from "../support/network/capture-files.js";
import { buildBeside, sampleBytes, sampleParticulars, writeCampaign } from "../support/program/dossiers.js";
import { Script } from "../support/judging/script.js";

const FORMULA = '=HYPERLINK("http://x.example")<script>';

function plain(text: Text): string {
  const parts = inlinesOf(text).map((part) => {
    if (typeof part === "string") return part;
    return "mark" in part ? part.mark : "text" in part ? part.text : " / ";
  });
  return parts.join("");
}

/** The lines below each heading of the first level, with " | " between cells. The opening is under "". */
function chaptersOf({ blocks }: Document): Record<string, string[]> {
  const chapters: Record<string, string[]> = { "": [] };
  let lines = chapters[""];
  for (const block of withoutSections(blocks)) {
    if (block.kind === "heading" && block.level === 1) lines = chapters[block.text] = [];
    if (block.kind === "table") lines.push(...block.rows.map(({ cells }) => cells.map(plain).join(" | ")));
    if (block.kind === "key-values")
      lines.push(...block.entries.map(([key, value]) => `${key}: ${plain(value)}`));
    if (block.kind === "list") lines.push(...block.items.map(plain));
    if (block.kind === "banner") lines.push(`${block.mark}: ${plain(block.text)}`);
    if (block.kind === "paragraph") lines.push(plain(block.text));
  }
  return chapters;
}

describe("the report of a full campaign", () => {
  const folder = mkdtempSync(join(tmpdir(), "mcverdict-"));
  const waiver = {
    test: "6.3.1",
    step: "2-2B",
    by: "Example Body",
    date: "2026-12-25",
    reason: "Known fault",
  };
  let built: Awaited<ReturnType<typeof buildBeside>>;
  let chapters: Record<string, string[]>;
  const line = (chapter: string, pattern: RegExp) =>
    expect(chapters[chapter]).toContainEqual(expect.stringMatching(pattern));

  afterAll(() => rmSync(folder, { recursive: true }));
  beforeAll(async () => {
    const later = await Script.of("6.3.1-pass.pcap");
    later.delay(later.lines[0], 100);
    const begunLate = await Script.of("6.1.11-pass.pcap");
    const sds = begunLate.lines.indexOf(begunLate.line("MSRP SEND", 2));
    begunLate.remove(...begunLate.lines.slice(0, sds));
    const files = {
      "a-retest.pcap": pcapFile(later.frames()),
      "b-first.pcap": sampleBytes("6.3.1-fail.pcap"),
      "c-again.pcap": retake("6.3.1-fail.pcap", 1),
      "d-session.pcap": sampleBytes("6.1.11-pass.pcap"),
      "e-session.pcapng": sampleBytes("6.1.11-pass-chunked.pcapng"),
      "f-other.pcap": pcapFile(begunLate.frames()),
      "g-unselected.pcap": sampleBytes("6.3.2-pass.pcap"),
    };
    const campaign = {
      ...sampleParticulars(),
      customer: { name: FORMULA, contact: "Radio Street" },
      tests: ["6.1.11", "6.1.12", "6.3.1", "9.9"],
      captures: "*.pcap*",
      "simulator-verdicts": [
        { test: "6.3.1", capture: "b-first.pcap", verdict: "PASS" },
        { test: "6.3.2", verdict: "pass" },
        { test: "6.1.11", verdict: "fail" },
        { test: "6.1.12", verdict: "pass" },
      ],
      waivers: [
        { ...waiver, capture: "b-first.pcap", finding: "body/payload/payload/data" },
        { ...waiver, finding: "header/Via" },
      ],
    };
    built = await buildBeside(writeCampaign(campaign, files, folder));
    chapters = chaptersOf(campaignDocument(built.index, built.results));
  });

  it("opens with the verdict, and then the disagreements with the simulator", () => {
    line("", /^fail: .*5 test cases: 2 pass, 2 not run, 1 fail\. 6 runs in all/);
    expect(Object.keys(chapters)[1]).toBe("Disagreements with the simulator");
    expect(chapters["Disagreements with the simulator"].slice(0, -1)).toEqual([
      "6.3.1 #1 | fail | pass | captures/b-first.pcap | Failed at step 2-2B",
    ]);
  });

  it("has the particulars of ISO/IEC 17025 7.8.2, and is no draft", () => {
    const { report, ...groups } = sampleParticulars();
    const values = Object.values({ ...groups, customer: { name: FORMULA } }).flatMap(Object.values);
    for (const value of values) expect(chapters.Particulars.join("\n")).toContain(`: ${value}`);
    for (const label of ["Date of issue", "Method", "Decision rule"])
      line("Particulars", new RegExp(`^${label}: .`));
    line("Particulars", /relate only to the item tested/);
    expect(built.read("report.html")).toContain(`End of report ${report.id}`);
    expect(built.read("report.html")).not.toMatch(/DRAFT|MISSING/);
  });

  it("has the table of ISO/IEC 9646-5, with what was not run and what was not selected", () => {
    line("Test cases", /^6\.1\.11 .* \| yes \| yes \(2\) \| pass \|/);
    line("Test cases", /^6\.1\.12 .* \| yes \| no \| not-run \| No capture holds a run of it$/);
    line("Test cases", /^6\.3\.2 .* \| no \| yes \(1\) \| pass \| Run without being selected$/);
    line("Test cases", /^9\.9 .*\| not-run \| The rules do not hold this test case$/);
  });

  it("lists every attempt by time, so that a later pass hides no fail", () => {
    line("Test cases", /^6\.3\.1 .* \| fail \| #1, #2 fail; #3 pass/);
    line("Every attempt", /^6\.3\.1 #3 \| pass \| not given \| captures\/a-retest\.pcap/);
  });

  it("rolls test purposes up over runs that took different branches", () => {
    line("Test purposes", /^6\.1\.11 TP 5 .* \| pass \| pass #1$/);
    line("Test purposes", /^6\.1\.11 TP 6 .* \| pass \| pass #2$/);
    line("Test purposes", /^6\.1\.12 TP 1 .* \| not-run \| $/);
  });

  it("groups findings by cause over all captures", () => {
    expect(chapters["Findings by cause"].filter((one) => one.startsWith("fail"))).toEqual([
      expect.stringMatching(
        /payload\/data .*Expected: .*Actual: .*#1 step 2-2B.* \(waiver\) \/ 6\.3\.1 #2 step 2-2B, frame \d+$/,
      ),
    ]);
  });

  it("shows a waiver beside the computed verdict, and warns of an unused one", () => {
    line("Waivers", /payload\/data \| 6\.3\.1 #1 fail \| Example Body \/ 2026-12-25 \| Known fault$/);
    line("Every attempt", /^6\.3\.1 #1 \| fail \/ with 1 waiver/);
    line("Waivers", /header\/Via \| Unused/);
    line("Warnings", /^campaign\.yaml:\d+: the waiver for 6\.3\.1 step 2-2B is unused/);
  });

  it("warns of simulator verdicts that match no run, or several", () => {
    line("Warnings", /verdict \(fail\) for 6\.1\.11 matches 2 runs, so it applies to none/);
    line("Warnings", /verdict \(pass\) for 6\.1\.12 matches no run/);
  });

  it("lists traffic of no run", () => {
    line(
      "Traffic of no run",
      /^captures\/f-other\.pcap \| traffic of no known test case, starting with MSRP SEND/,
    );
  });

  it("keeps typed markup as text", () => {
    expect(built.read("report.html")).toContain("&lt;script&gt;");
    expect(built.read("report.html")).not.toContain(FORMULA);
  });

  it("has a CSV row for each run, test case not run and capture without a run", () => {
    const rows: Record<string, string>[] = parse(built.read("summary.csv"), { columns: true });
    expect(rows.map(({ test, attempt, verdict }) => `${test} ${attempt} ${verdict}`)).toEqual([
      ...[
        "6.1.11 1 pass",
        "6.1.11 2 pass",
        "6.1.12  not-run",
        "6.3.1 1 fail",
        "6.3.1 2 fail",
        "6.3.1 3 pass",
      ],
      ...["6.3.2 1 pass", "9.9  not-run", "  inconclusive"],
    ]);
  });
});

describe("the report of a bare campaign", () => {
  const files = { "run.pcap": sampleBytes("6.3.2-pass.pcap") };

  it("is a draft that names what is missing, in each run's report too", async () => {
    const built = await buildBeside(writeCampaign({ device: { model: "M1" }, captures: "run.pcap" }, files));
    const chapters = chaptersOf(campaignDocument(built.index, built.results));
    expect(chapters[""][1]).toMatch(/^This report is a draft\..* report\.id, .*device\.serial, .*tests\.$/);
    expect(chapters[""][1]).not.toContain("device.model");
    expect(chapters.Particulars).toEqual(expect.arrayContaining(["Model: M1", "Serial number: MISSING"]));
    expect(built.read("report.html")).toContain("DRAFT");
    expect(built.read("runs/6.3.2/run_run-1/report.html")).toContain("DRAFT");
    expect(built.warnings).toContainEqual(expect.stringContaining("the report is a draft"));
  });

  it("is inconclusive while a selected test case is not run, and has no formula in its CSV", async () => {
    const built = await buildBeside(writeCampaign({ tests: ["6.3.2", "=1+1"], captures: "run.pcap" }, files));
    expect(built.index.verdict).toBe("inconclusive");
    expect(built.read("summary.csv")).toContain("\n'=1+1,");
  });
});
