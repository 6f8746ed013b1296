/** Writes docs/reference/codes.md from the lists of codes. After changing one, run this file with --update. */
import { expect, it } from "vitest";
import { packagePath } from "../../src/common/package-root.js";
import { FINDING_CODES, HEALTH_KINDS } from "../../src/result/codes.js";

function table(title: string, meanings: Readonly<Record<string, string>>): string {
  const rows = Object.entries(meanings).map(([code, meaning]) => `| \`${code}\` | ${meaning} |`);
  return [`| ${title} | Meaning |`, "|---|---|", ...rows].join("\n");
}

it("has every code on its page", async () => {
  const page = [
    "# Codes in a report",
    "<!-- test/manual/codes-page.test.ts writes this page from the lists in the source. -->",
    "## Findings",
    "In a [JSON report](reports.md#json), match findings on `code`, or on `id` for one fault in one field. The wording of `message` may change.",
    table("Code", FINDING_CODES),
    "## Capture health",
    table("Kind", HEALTH_KINDS),
  ];
  await expect(`${page.join("\n\n")}\n`).toMatchFileSnapshot(packagePath("docs", "reference", "codes.md"));
});
