import * as z from "zod";
import { KEYWORDS } from "../../model.js";

// We read every scalar as text, but an editor that checks the JSON Schema sees numbers and booleans.
export const text = z.union([z.string().min(1), z.number(), z.boolean()]).transform(String);
export const textOrKeyword = text.meta({ examples: [...KEYWORDS] });
export const flag = z
  .union([z.boolean(), z.string().regex(/^(true|True|TRUE|false|False|FALSE)$/, "expected true or false")])
  .transform((value) => String(value).toLowerCase() === "true");
export const integer = text.pipe(z.string().regex(/^-?\d+$/, "expected a whole number")).transform(Number);
export const texts = z.union([text, z.array(text)]).transform((value) => [value].flat());
export const party = z.enum(["UE", "SS"]);
