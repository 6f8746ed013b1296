import { fieldAt, allFields, type Field } from "../protocols/field.js";

/** The HTTP URLs in a message's MCData content: a file's, or that of the storage function. */
export function urlsIn(tree: Field): string[] {
  return ["body/signalling", "body/mcdata-info"].flatMap((path) => {
    const part = fieldAt(tree, path);
    const values = (part ? allFields(part).slice(1) : []).map(({ value = "" }) => value);
    return values.filter((value) => /^https?:\/\//i.test(value));
  });
}
