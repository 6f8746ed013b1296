/** The a=file-selector attribute of RFC 5547 6, and the hashes that it states of a file. */
import { createHash } from "node:crypto";
import { computed, leaf, amended, withExtent } from "../build-field.js";
import type { Field, Span } from "../field.js";
import { itemExtent, unquote } from "../headers/syntax.js";
import { allMatches, bytesOf, cutAt, textOf } from "../spans.js";
import { percentDecoded } from "../fields/uri.js";

/** By their names in the IANA registry of hash functions. */
const HASH_ALGORITHMS = ["sha-1", "sha-256"];

function selectorField(selector: Span): Field {
  const [name, value] = cutAt(selector, ":");
  if (!value) return leaf("unparsed", "text", selector);
  switch (textOf(name).toLowerCase()) {
    case "name": {
      const unquoted = unquote(value);
      return leaf("name", "text", unquoted.span, percentDecoded(unquoted.value));
    }
    case "type":
      return leaf("type", "token", cutAt(value, ";")[0]);
    case "size":
      return leaf("size", "number", value);
    case "hash": {
      const algorithm = leaf("algorithm", "token", cutAt(value, ":")[0]);
      return amended(leaf("hash", "token", value), { children: [algorithm] });
    }
    default:
      return leaf("unparsed", "text", selector);
  }
}

export function fileSelectorField(value: Span): Field {
  const selectors = allMatches(value, /(?:[^\s"]|"[^"]*")+/g);
  const children = selectors.map((selector, index) =>
    withExtent(selectorField(selector), itemExtent(selectors, index, value)),
  );
  return amended(leaf("file-selector", "text", value), { children });
}

/** In the selector's notation, so that a row can compare the two. */
export function fileHashFields(file: Span): Field[] {
  return HASH_ALGORITHMS.map((algorithm) => {
    const digest = createHash(algorithm.replace("-", "")).update(bytesOf(file)).digest("hex");
    return computed("hash", "token", algorithm + digest.toUpperCase().replace(/../g, ":$&"));
  });
}
