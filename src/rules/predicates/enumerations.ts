/** The fields that have a closed set of values, and those values. */
import type { Field } from "../../protocols/field.js";
import { entryAt } from "../../protocols/fields/field-paths.js";
import { LAYOUTS, MESSAGE_TYPE, OPTIONAL_ELEMENTS } from "../../protocols/mcdata/layouts.js";
import { CONTENT_TYPE, type Coding } from "../../protocols/mcdata/values.js";
import { PROCEDURES } from "../core/computed-fields.js";
import { CHUNK_POSITIONS } from "../model.js";

export interface Enumeration {
  readonly names: readonly string[];
  canBe(value: string): boolean;
}

const BIT_STRING = /^'([01]+)'B$/;
const OCTETS = Array.from({ length: 256 }, (_, octet) => octet);

const ELEMENTS: readonly { name: string; coding: Coding }[] = [
  ...new Set([...LAYOUTS.values()].flatMap(({ fixed = [] }) => fixed)),
  ...OPTIONAL_ELEMENTS.values(),
  { name: "message-type", coding: MESSAGE_TYPE },
  { name: "payload/content-type", coding: CONTENT_TYPE },
];

function decode(coding: Coding, octet: number): Field {
  return coding.read("", { source: { label: "", bytes: Buffer.of(octet), parents: [] }, start: 0, end: 1 });
}

/** The decoder is asked, so that reserved values and masked bits are as a capture would have them. */
function decodedAs(codings: readonly Coding[]): Enumeration {
  const names = codings.flatMap((coding) => Object.values(coding.names ?? {}));
  const some = (test: (field: Field) => boolean): boolean =>
    codings.some((coding) => OCTETS.some((octet) => test(decode(coding, octet))));
  return {
    names,
    canBe(text) {
      const bits = BIT_STRING.exec(text)?.[1];
      if (bits !== undefined) return some(({ code }) => code === Number.parseInt(bits, 2));
      return names.includes(text) || some(({ value }) => value?.toLowerCase() === text.toLowerCase());
    },
  };
}

const COMPUTED_ENUMERATIONS = new Map<string, readonly string[]>([
  ["chunk/position", CHUNK_POSITIONS],
  ["flow/procedure", PROCEDURES],
]);

export function enumerationAt(path: readonly string[]): Enumeration | undefined {
  const names = COMPUTED_ENUMERATIONS.get(path.join("/").toLowerCase());
  if (names) return { names, canBe: (text) => names.includes(text.toLowerCase()) };
  if (entryAt(path)?.kind !== "enum") return undefined;
  const inPart = path.slice(2).join("/").toLowerCase();
  const codings = ELEMENTS.filter(({ name }) => name === inPart).map(({ coding }) => coding);
  return codings.length === 0 ? undefined : decodedAs(codings);
}
