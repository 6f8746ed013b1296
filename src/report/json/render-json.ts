import { unicodeEscape } from "../../common/unicode-escape.js";

/** JSON leaves these control characters raw, and a terminal would act on them. */
const RAW_CONTROLS = /[\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

function withoutControls(json: string): string {
  return json.replace(RAW_CONTROLS, unicodeEscape);
}

export function renderJson(value: unknown, indent = 2): string {
  return `${withoutControls(JSON.stringify(value, undefined, indent))}\n`;
}

/** An element of a member's list. Wrapping it in two lists indents it as far as it stands in the whole. */
function elementJson(element: unknown): string {
  return JSON.stringify([[element]], undefined, 2).slice("[\n  [\n".length, -"\n  ]\n]".length);
}

/** The text of `renderJson`, with a piece for each element of each list. It may be more than one string can hold. */
export function* jsonPieces(value: object): Generator<string> {
  let before = "{\n";
  for (const [name, member] of Object.entries(value)) {
    if (member === undefined) continue;
    if (Array.isArray(member) && member.length > 0) {
      yield `${before}  ${JSON.stringify(name)}: [\n`;
      for (const [at, element] of member.entries())
        yield withoutControls(elementJson(element)) + (at < member.length - 1 ? ",\n" : "\n  ]");
    } else yield before + renderJson({ [name]: member as unknown }).slice("{\n".length, -"\n}\n".length);
    before = ",\n";
  }
  yield before === ",\n" ? "\n}\n" : "{}\n";
}
