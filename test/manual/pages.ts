/** The pages of the manual, and how a command's output is held against what a page shows of it. */
import { readdirSync, readFileSync } from "node:fs";
import { packagePath } from "../../src/common/package-root.js";

const FENCED = /^```(\w*)\n(.*?)^```$/gms;

export const PAGES = [
  "README.md",
  "samples/README.md",
  ...readdirSync(packagePath("docs"), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name.replaceAll("\\", "/")}`),
];

export function textOf(page: string): string {
  return readFileSync(packagePath(page), "utf8");
}

export function blocksOf(page: string) {
  return Array.from(textOf(page).matchAll(FENCED), ([, language, text]) => ({ language, text }));
}

export function proseOf(page: string): string {
  return textOf(page).replace(FENCED, "");
}

function linesOf(text: string): string[] {
  return text.split("\n").flatMap((line) => line.replaceAll("\\", "/").replace(/\s+/g, " ").trim() || []);
}

/** A line of only `...` stands for any lines, and `...` within a line for any text. Blank space does not count. */
export function isShownBy(shown: string, output: string): boolean {
  const literal = (text: string) => text.trim().replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const patterns = linesOf(shown).map((line) =>
    line === "..." ? "(?:.*\\n)*?" : `${line.split("...").map(literal).join(".*")}\\n`,
  );
  return new RegExp(`^${patterns.join("")}$`).test(
    linesOf(output)
      .map((line) => `${line}\n`)
      .join(""),
  );
}
