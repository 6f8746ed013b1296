/** The formats of a report. A new one is a folder beside this file, and an entry in FORMATS. */
import { errorCode, InputError } from "../common/errors.js";
import type { Report } from "../result/report.js";
import type { Document } from "./document/model.js";
import type { Detail, DocumentOptions } from "./document/report-document.js";
import type { JunitOptions } from "./junit/render-junit.js";
import type { TextOptions } from "./text/render-text.js";
import type { FontFiles } from "./pdf/fonts.js";
import type { PdfOptions } from "./pdf/render-pdf.js";
import { jsonPieces, renderJson } from "./json/render-json.js";
import { withoutFields } from "./json/without-fields.js";

export { renderJson };

export interface RenderOptions extends DocumentOptions, TextOptions, JunitOptions, PdfOptions {
  /** Adds every row and decoded message to a PDF. */
  readonly annex?: boolean | undefined;
}

export interface Format {
  readonly extension: string;
  /** Whether it shows decoded messages, which a report carries only when asked. */
  readonly needsFields: boolean;
  render(report: Report, options?: RenderOptions): Promise<string | Uint8Array>;
  /** The same text, for a format that can grow past what one string holds. */
  renderInPieces?(report: Report, options?: RenderOptions): Promise<Iterable<string>>;
}

async function documentOf(report: Report, options?: DocumentOptions, detail?: Detail): Promise<Document> {
  return (await import("./document/report-document.js")).reportDocument(report, options, detail);
}

/** Also tries the PDF libraries, so a command calls it before its work. */
export async function loadPdfFonts(paths?: readonly string[]): Promise<FontFiles> {
  try {
    await import("./pdf/render-pdf.js");
    return new (await import("./pdf/fonts.js")).FontFiles(paths);
  } catch (error) {
    if (errorCode(error) !== "ERR_REQUIRE_ESM") throw error;
    throw new InputError(`a PDF needs Node 20.19, 22.12 or later, and this is ${process.version}`);
  }
}

/** Each format's code is loaded when it is used. */
export const FORMATS = {
  text: {
    extension: "txt",
    needsFields: false,
    render: async (report, options?) => (await import("./text/render-text.js")).renderText(report, options),
    renderInPieces: async (report, options?) =>
      (await import("./text/render-text.js")).textPieces(report, options),
  },
  json: {
    extension: "json",
    needsFields: false,
    render: (report) => Promise.resolve(renderJson(withoutFields(report))),
    renderInPieces: (report) => Promise.resolve(jsonPieces(withoutFields(report))),
  },
  junit: {
    extension: "xml",
    needsFields: false,
    render: async (report, options?) =>
      (await import("./junit/render-junit.js")).renderJunit(report, options),
  },
  html: {
    extension: "html",
    needsFields: true,
    render: async (report, options?) =>
      (await import("./html/render-html.js")).renderHtml(await documentOf(report, options)),
    renderInPieces: async (report, options?) =>
      (await import("./html/render-html.js")).htmlPieces(await documentOf(report, options)),
  },
  pdf: {
    extension: "pdf",
    needsFields: true,
    render: async (report, options?) =>
      (await import("./pdf/render-pdf.js")).renderPdf(
        await documentOf(report, options, options?.annex ? "annex" : "none"),
        options,
      ),
  },
} as const satisfies Record<string, Format>;

export type FormatName = keyof typeof FORMATS;

export const FORMAT_NAMES = Object.keys(FORMATS) as [FormatName, ...FormatName[]];
