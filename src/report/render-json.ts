/** JSON leaves these control characters raw, and a terminal would act on them. */
const RAW_CONTROLS = /[\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

export function renderJson(value: unknown, indent = 2): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(value, undefined, indent).replace(RAW_CONTROLS, escape)}\n`;
}
