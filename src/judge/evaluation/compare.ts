/** The matchers that hold fields against values. */
import type { Field } from "../../protocols/field.js";
import type { Comparison } from "../../rules/model.js";
import { hasValue } from "./locate.js";

function numberOf(text: string | undefined): number {
  return text === undefined || text.trim() === "" ? NaN : Number(text);
}

/** Children with other names may stand anywhere. */
function isInOrder({ children }: Field, names: readonly string[]): boolean {
  const order = names.map((name) => name.toLowerCase());
  const places = children.map(({ name }) => order.indexOf(name.toLowerCase())).filter((place) => place >= 0);
  return places.every((place, index) => place >= (places[index - 1] ?? 0));
}

export function compare(kind: Comparison, fields: readonly Field[], values: readonly string[]): boolean {
  const isListed = (field: Field): boolean => values.some((value) => hasValue(field, value));
  const each = (test: (value: string | undefined, limit: string) => boolean): boolean =>
    fields.every((field) => values.some((limit) => test(field.value, limit)));
  switch (kind) {
    case "one-of":
      return fields.every(isListed);
    case "none-of":
      return !fields.some(isListed);
    case "includes":
      return fields.some(isListed);
    case "at-least":
      return each((value, limit) => numberOf(value) >= numberOf(limit));
    case "at-most":
      return each((value, limit) => numberOf(value) <= numberOf(limit));
    case "starts-with":
      // A URI's scheme has no letter case; a branch's magic cookie has.
      return fields.every(({ kind: fieldKind, value = "" }) =>
        values.some((start) => (fieldKind === "uri" ? value.toLowerCase() : value).startsWith(start)),
      );
    case "matches":
      return each((value = "", pattern) => new RegExp(`^(?:${pattern})$`).test(value));
    case "count":
      return values.includes(String(fields.length));
    case "in-order":
      return fields.every((field) => isInOrder(field, values));
  }
}
