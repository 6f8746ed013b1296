import { errorCode, InputError } from "../common/errors.js";
import type { Report } from "../result/report.js";
import type { Document } from "./document/model.js";
import type { Detail, DocumentOptions } from "./document/report-document.js";
import type { JunitOptions } from "./junit/render-junit.js";
import type { TextOptions } from "./text/render-text.js";
import { renderJson } from "./render-json.js";
import { withoutFields } from "./without-fields.js";

export { renderJson };

export interface RenderOptions extends DocumentOptions, TextOptions, JunitOptions {
  /** Adds every row and decoded message to a PDF. */
  readonly annex?: boolean | undefined;
}

export interface Format {
  readonly extension: string;
  /** Whether it shows decoded messages, which a report carries only when asked. */
  readonly needsFields: boolean;
  render(report: Report, options?: RenderOptions): Promise<string | Uint8Array>;
}

async function documentOf(report: Report, options?: DocumentOptions, detail?: Detail): Promise<Document> {
  return (await import("./document/report-document.js")).reportDocument(report, options, detail);
}

export async function loadPdfRenderer(): Promise<typeof import("./pdf/render-pdf.js").renderPdf> {
  try {
    return (await import("./pdf/render-pdf.js")).renderPdf;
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
  },
  json: {
    extension: "json",
    needsFields: false,
    render: (report) => Promise.resolve(renderJson(withoutFields(report))),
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
  },
  pdf: {
    extension: "pdf",
    needsFields: true,
    render: async (report, options?) =>
      (await loadPdfRenderer())(await documentOf(report, options, options?.annex ? "annex" : "none")),
  },
} as const satisfies Record<string, Format>;

export type FormatName = keyof typeof FORMATS;

export const FORMAT_NAMES = Object.keys(FORMATS) as [FormatName, ...FormatName[]];
