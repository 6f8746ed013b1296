import { pathToFileURL } from "node:url";
import { chromium, type Browser, type Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { check, type Report } from "../../src/index.js";
import { paragraph } from "../../src/report/document/blocks.js";
import { FORMATS } from "../../src/report/formats.js";
import { renderHtml } from "../../src/report/html/render-html.js";
import { saveCapture } from "../support/network/capture-files.js";
import {
  CONTROLS_SHOWN,
  findProgram,
  FORMULA,
  HAS_POPPLER,
  MARKUP,
  pagesOf,
  reportWithOddHeaders,
} from "../support/program/reports.js";
import { sample, SAMPLE_INPUTS } from "../support/judging/samples.js";

const CHROMIUM = process.env.CHROMIUM ?? findProgram("chromium", "chromium-browser", "google-chrome");

function reportOf(...names: string[]): Promise<Report> {
  return check(names.map(sample), { ...SAMPLE_INPUTS, withFields: true });
}

describe("the HTML's links to files", () => {
  it.each([
    ["runs/a b#1.html", "runs/a%20b%231.html"],
    ["javascript:run()", "javascript%3Arun()"],
    ["//example.org/x", "example.org/x"],
  ])("keep %s a relative path", (file, href) => {
    expect(renderHtml({ title: "T", id: "1", blocks: [paragraph({ text: "link", file })] })).toContain(
      `<a href="${href}">`,
    );
  });
});

describe.skipIf(CHROMIUM === undefined)("the HTML in Chromium", { tags: "slow" }, () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: CHROMIUM, args: ["--disable-quic"] });
  });
  afterAll(() => browser.close());

  /** `events` lists each request but the one for the file itself, and each complaint of the browser. */
  async function open(html: string, javaScriptEnabled = false): Promise<{ page: Page; events: string[] }> {
    const url = pathToFileURL(saveCapture(Buffer.from(html), "report.html")).href;
    const page = await browser.newPage({ javaScriptEnabled, offline: true });
    onTestFinished(() => page.close());
    const events: string[] = [];
    page.on("request", (request) => request.url() !== url && events.push(request.url()));
    page.on("console", (message) => events.push(message.text()));
    await page.goto(url);
    return { page, events };
  }

  it("shows the verdict, the diagram and every row with scripts off, and fetches nothing", async () => {
    const report = await reportOf("6.1.11-fail.pcap");
    const { page, events } = await open(await FORMATS.html.render(report));
    expect(await page.locator(".banner .mark").innerText()).toBe("FAIL");
    const diagram = await page.getByRole("img", { name: "Sequence diagram of 6.1.11" }).textContent();
    expect(diagram).toMatch(/SIP INVITE.*FAIL.*TDU1: [\d.]+ ms after step 12.*SIP BYE/);
    expect(await page.locator("section:has(> #R1-rows-checked) tbody tr:visible").count()).toBe(
      report.runs[0].steps.flatMap(({ rows }) => rows).length,
    );
    expect(await page.locator(".tree").count()).toBe(
      report.runs[0].steps.flatMap(({ messages }) => messages).length,
    );
    expect(await page.locator("main").innerText()).toMatch(/guard\s+30 s\s+This tool's own figure/);
    expect(events).toEqual([]);
  });

  it("filters to what did not pass, with scripts off", async () => {
    const { page } = await open(
      await FORMATS.html.render(await reportOf("6.3.1-pass.pcap", "6.1.11-fail.pcap")),
    );
    const runs = page.locator("h2:visible", { hasText: /^R\d/ });
    expect(await runs.count()).toBe(2);
    await page.getByLabel("Show only what did not pass").check();
    expect(await runs.allInnerTexts()).toEqual([expect.stringContaining("6.1.11")]);
    const rows = page.locator("section:has(> [id$=rows-checked]) tbody tr:visible td:first-child");
    expect(await rows.allInnerTexts()).toEqual(["FAIL", "FAIL"]);
    expect(await page.getByText("this is not the whole report").isVisible()).toBe(true);
  });

  it("has one target for each link", async () => {
    const { page } = await open(
      await FORMATS.html.render(await reportOf("6.3.1-pass.pcap", "6.3.1-fail.pcap")),
    );
    const links = await page.locator("a").evaluateAll((all) => all.map((link) => link.getAttribute("href")));
    const ids = await page.locator("[id]").evaluateAll((all) => all.map(({ id }) => `#${id}`));
    expect(links).toContain("#R2");
    expect(links.filter((href) => ids.filter((id) => id === href).length !== 1)).toEqual([]);
  });

  it("fits a narrow window", async () => {
    const { page } = await open(await FORMATS.html.render(await reportOf("6.2.13-inconclusive.pcap")));
    await page.setViewportSize({ width: 360, height: 700 });
    expect(await page.locator("html").evaluate((root) => root.scrollWidth)).toBe(360);
  });

  it("shows markup, formulas and escape sequences as text, with scripts on", async () => {
    const { page, events } = await open(
      await FORMATS.html.render(await reportWithOddHeaders(), { id: MARKUP }),
      true,
    );
    expect(await page.locator(".tree").first().innerText()).toContain(
      `Subject: ${FORMULA}${MARKUP}${CONTROLS_SHOWN}`,
    );
    expect(await page.locator("section:has(> #did-not-pass)").innerText()).toContain(`${FORMULA}${MARKUP}`);
    expect(await page.locator("script, img").count()).toBe(0);
    expect(events).toEqual([]);
  });

  it("has a security policy that would stop a script which got in", async () => {
    const html = renderHtml({ title: "T", id: "1", blocks: [] }).replace(
      "<main>",
      '<main><script>document.title="run"</script>',
    );
    const { page, events } = await open(html, true);
    expect(await page.title()).toBe("T (1)");
    expect(events).toEqual([expect.stringContaining("Content Security Policy")]);
  });

  it.skipIf(!HAS_POPPLER)("prints with its id and page number on each page", async () => {
    const { page } = await open(
      await FORMATS.html.render(await reportOf("6.3.1-pass.pcap"), { id: "LAB/7" }),
    );
    const pages = pagesOf(await page.pdf({ preferCSSPageSize: true }));
    expect(pages.length).toBeGreaterThan(2);
    for (const [index, text] of pages.entries()) {
      expect(text).toContain("Report LAB/7");
      expect(text).toContain(`Page ${index + 1} of ${pages.length}`);
    }
  });
});
