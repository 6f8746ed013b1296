import type { Report } from "../judge/report-model.js";

export interface RenderOptions {
  readonly hasColour?: boolean;
}

export interface Format {
  readonly extension: string;
  /** Whether it shows decoded messages, which a report carries only when asked. */
  readonly needsFields: boolean;
  render(report: Report, options?: RenderOptions): Promise<string | Uint8Array>;
}

/** Each format's code is loaded when it is used. */
export const FORMATS = {
  text: {
    extension: "txt",
    needsFields: false,
    render: async (report, options) =>
      (await import("./text/render-text.js")).renderText(report, options?.hasColour),
  },
  json: {
    extension: "json",
    needsFields: false,
    render: (report) => Promise.resolve(renderJson(report)),
  },
} as const satisfies Record<string, Format>;

export type FormatName = keyof typeof FORMATS;

/** JSON leaves these control characters raw, and a terminal would act on them. */
const RAW_CONTROLS = /[\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

export function renderJson(value: unknown, indent = 2): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(value, undefined, indent).replace(RAW_CONTROLS, escape)}\n`;
}
