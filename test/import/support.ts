/** Builds the documents that the import's tests read, and loads what it drafts. */
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { parse } from "yaml";
import { packagePath } from "../../src/common/package-root.js";
import { importRules, type Draft, type ImportOptions } from "../../src/import/import.js";
import { readText } from "../../src/import/read/read-text.js";

export function folderOf(files: readonly { name: string; yaml: string | Uint8Array }[] = []): string {
  const folder = mkdtempSync(join(tmpdir(), "rules-"));
  for (const { name, yaml } of files) writeFileSync(join(folder, name), yaml);
  return folder;
}

export function importText(text: string, options?: ImportOptions): readonly Draft[] {
  return importRules(readText(text), "spec.txt", options).drafts;
}

export function fixture(name: string): string {
  return readFileSync(packagePath("test/fixtures/import", name), "utf8");
}

/** A draft's content, with every scalar as text. */
export function contentOf(draft: Draft | undefined) {
  return parse(draft?.yaml ?? "", { schema: "failsafe" });
}

const isTableLine = (line: string): boolean => line.includes("|");

/** The fixtures have a row on each line, with a bar after each cell. This gives the layout of tab-led cells. */
export function tabbed(source: string): string {
  return source.replace(/^.*\|$/gm, (line) => `\t${line.slice(0, -1).replaceAll("|", "\n\t")}\n`);
}

/** The layout with one cell to a line, no empty cells and no indentation. */
export function flat(source: string): string {
  return source
    .split(/[|\n]/)
    .map((cell) => cell.trim())
    .filter((cell) => cell !== "" && cell !== "-")
    .join("\n\n");
}

export function run(text: string, element = "t"): string {
  return `<w:r><w:${element} xml:space="preserve">${text.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</w:${element}></w:r>`;
}

export const paragraph = (runs: string, properties = ""): string =>
  `<w:p><w:pPr>${properties}</w:pPr>${runs}</w:p>`;
export const cell = (paragraphs: string, properties = ""): string =>
  `<w:tc><w:tcPr>${properties}</w:tcPr>${paragraphs}</w:tc>`;
export const textCell = (text: string, properties = ""): string => cell(paragraph(run(text)), properties);
export const row = (cells: readonly string[], properties = ""): string =>
  `<w:tr><w:trPr>${properties}</w:trPr>${cells.join("")}</w:tr>`;
export const table = (rows: readonly string[]): string => `<w:tbl>${rows.join("")}</w:tbl>`;

export function wordXml(source: string): string {
  const lines = source.split("\n").map((line) =>
    isTableLine(line)
      ? table([
          row(
            line
              .slice(0, -1)
              .split("|")
              .map((text) => textCell(text)),
          ),
        ])
      : paragraph(run(line)),
  );
  return lines.join("").replaceAll("</w:tbl><w:tbl>", "");
}

export function docx(body: string): Uint8Array {
  const namespace = "http://schemas.openxmlformats.org/wordprocessingml/2006/main";
  const xml = `<?xml version="1.0"?><w:document xmlns:w="${namespace}"><w:body>${body}</w:body></w:document>`;
  return zipSync({ "[Content_Types].xml": strToU8("<Types/>"), "word/document.xml": strToU8(xml) });
}
