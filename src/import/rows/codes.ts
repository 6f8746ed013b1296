/** The names of coded values, as the MCData decoder has them. */
import { LAYOUTS, MESSAGE_TYPE, OPTIONAL_ELEMENTS } from "../../protocols/mcdata/layouts.js";
import { CONTENT_TYPE } from "../../protocols/mcdata/values.js";

type Names = Readonly<Record<number, string>>;

/** The names of an element's codes: one set for each message that has the element, or for the named one only. */
export function codeNames(element: string, messageType?: string): Names[] {
  if (element === "message-type") return [MESSAGE_TYPE.names ?? {}];
  if (element === "content-type") return [CONTENT_TYPE.names ?? {}];
  return [...LAYOUTS.values()]
    .filter(({ name }) => messageType === undefined || name === messageType)
    .flatMap(({ fixed = [], optional }) => [...fixed, ...optional.map((iei) => OPTIONAL_ELEMENTS.get(iei))])
    .flatMap((one) => (one?.name === element && one.coding.names ? [one.coding.names] : []));
}

export function isCodeName(element: string, name: string, messageType?: string): boolean {
  return codeNames(element, messageType).some((names) => Object.values(names).includes(name));
}

/** Nothing where the code is unassigned, or has different names in the messages that it may be in. */
export function nameOfCode(element: string, code: number, messageType?: string): string | undefined {
  const names = new Set(codeNames(element, messageType).map((one) => one[code]));
  return names.size === 1 ? [...names][0] : undefined;
}
