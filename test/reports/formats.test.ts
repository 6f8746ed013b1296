import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { FORMATS } from "../../src/report/formats.js";
import { saveCapture } from "../support/network/capture-files.js";
import { run } from "../support/program/command.js";
import {
  CONTROLS,
  CONTROLS_SHOWN,
  elementsOf,
  FORMULA,
  HAS_POPPLER,
  MARKUP,
  pagesOf,
  reportWithOddHeaders,
} from "../support/program/reports.js";
import { sample, SAMPLE_FLAGS } from "../support/judging/samples.js";

const CHECK = ["check", sample("6.3.2-fail.pcap"), ...SAMPLE_FLAGS];

async function written(format: string, variables: Record<string, string> = {}): Promise<Buffer> {
  const output = saveCapture(Buffer.alloc(0), "report");
  const env = { SOURCE_DATE_EPOCH: "", ...variables };
  expect(await run([...CHECK, "--format", format, "--output", output], { env })).toMatchObject({
    status: 1,
    stderr: "",
  });
  return readFileSync(output);
}

describe("reproducibility", () => {
  it.each(Object.keys(FORMATS))("%s has the same bytes on two runs, in two time zones", async (format) => {
    expect((await written(format, { TZ: "UTC" })).equals(await written(format, { TZ: "Asia/Tokyo" }))).toBe(
      true,
    );
  });

  it("takes the id from the JSON report's digest, and gives no date of issue unasked", async () => {
    const digest = createHash("sha256")
      .update(await written("json"))
      .digest("hex");
    expect(String(await written("html"))).toContain(`>Report ${digest.slice(0, 16)}</p>`);
  });

  it("takes the date of issue from SOURCE_DATE_EPOCH", async () => {
    const variables = { SOURCE_DATE_EPOCH: "1000000000" };
    expect(String(await written("html", variables))).toContain("Issued 2001-09-09");
    expect((await written("pdf", variables)).toString("latin1")).toContain("(D:20010909014640Z)");
  });

  it.each(["yesterday", "-1", "1.5", "1000000000000"])("refuses SOURCE_DATE_EPOCH=%s", async (value) => {
    expect(await run([...CHECK, "--format", "html"], { env: { SOURCE_DATE_EPOCH: value } })).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(`SOURCE_DATE_EPOCH is "${value}": expected whole seconds`),
    });
  });
});

describe("markup, formulas and escape sequences in a header", () => {
  const SHOWN = `${FORMULA}${MARKUP}${CONTROLS_SHOWN}`;
  const unwrapped = (text: string) => text.replace(/\s/g, "");

  it.each(["text", "json", "junit", "html"] as const)("put no control character into %s", async (format) => {
    expect(await FORMATS[format].render(await reportWithOddHeaders())).not.toMatch(/(?!\n)[\p{Cc}\u202e]/u);
  });

  it("are text in the text report", async () => {
    expect(unwrapped(await FORMATS.text.render(await reportWithOddHeaders()))).toContain(SHOWN);
  });

  it("are kept exactly in JSON", async () => {
    const { runs } = JSON.parse(await FORMATS.json.render(await reportWithOddHeaders()));
    expect(runs[0].steps[1].findings).toContainEqual(
      expect.objectContaining({ actual: `${FORMULA}${MARKUP}${CONTROLS}` }),
    );
  });

  it("are text in JUnit", async () => {
    const elements = elementsOf(await FORMATS.junit.render(await reportWithOddHeaders()));
    expect(elements.find(({ name }) => name === "failure")?.text).toContain(`actual: ${SHOWN}`);
    expect(elements[1].attributes.name).toContain("<b>&'.pcap");
  });

  it("are escaped in HTML", async () => {
    const html = await FORMATS.html.render(await reportWithOddHeaders());
    expect(html).toContain(`&lt;img/src=x&gt;]]&gt;&amp;amp${CONTROLS_SHOWN}`);
    expect(html).not.toMatch(/<script|<img|<b>&'/);
  });

  it.skipIf(!HAS_POPPLER)("are text in the PDF", async () => {
    const pages = pagesOf(await FORMATS.pdf.render(await reportWithOddHeaders(), { annex: true }));
    expect(unwrapped(pages[0])).toContain(`Actual:${SHOWN}`);
    expect(unwrapped(pages.join(""))).toContain(`Subject:${SHOWN}`);
  });
});
