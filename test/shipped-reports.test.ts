import { spawnSync } from "node:child_process";
import { inflateSync } from "node:zlib";
import { expect, it } from "vitest";
import { packagePath } from "../src/common/package-root.js";
import { filesOf } from "./support/dossiers.js";
import { scratchFolder } from "./support/typed-files.js";

/** Another zlib packs streams differently, which moves their lengths and every offset. */
function unpacked(pdf: Buffer): string {
  const text = pdf.toString("latin1");
  const open = (whole: string, packed: string) => {
    try {
      return `stream\n${inflateSync(Buffer.from(packed, "latin1")).toString("latin1")}\nendstream`;
    } catch {
      return whole;
    }
  };
  return text
    .slice(0, text.lastIndexOf("\nxref\n"))
    .replace(/stream\n([^]*?)\nendstream/g, open)
    .replace(/\/Length \d+/g, "/Length");
}

it("reports/ is what the tool writes today; `npm run reports` renews it", () => {
  const fresh = scratchFolder();
  const { status, stderr } = spawnSync(process.execPath, [packagePath("scripts", "reports.js"), fresh]);
  expect([status, String(stderr)]).toEqual([0, ""]);
  const [shipped, written] = [filesOf(packagePath("reports")), filesOf(fresh)];
  const comparable = (name: string, content: Buffer) =>
    name.endsWith(".pdf") ? unpacked(content) : String(content);
  expect(Object.keys(shipped)).toEqual(Object.keys(written));
  expect(unpacked(written["campaign.pdf"])).toContain(" TJ\n");
  expect(
    Object.keys(shipped).filter(
      (name) => comparable(name, shipped[name]) !== comparable(name, written[name]),
    ),
  ).toEqual([]);
}, 300_000);
