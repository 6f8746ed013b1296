/**
 * The form in which the build stores the compiled rules: V8's own, which unlike JSON can refer to an object twice.
 * Test cases repeat the same paths, guards and rows. Each is stored once, and all that is worked out from it is shared.
 */
import { deserialize, serialize } from "node:v8";
import type { RuleSet } from "./model.js";

/** A copy in which equal objects are one object. */
function withoutRepeats(value: unknown, known: Map<string, unknown>): unknown {
  if (typeof value !== "object" || value === null) return value;
  const text = JSON.stringify(value);
  if (!known.has(text)) {
    const members = Object.entries(value)
      .filter(([, member]) => member !== undefined)
      .map(([name, member]) => [name, withoutRepeats(member, known)] as const);
    known.set(text, Array.isArray(value) ? members.map(([, item]) => item) : Object.fromEntries(members));
  }
  return known.get(text);
}

export function serialiseRules(rules: RuleSet): Buffer {
  return serialize(withoutRepeats(rules, new Map()));
}

/** Throws for a damaged file, and for that of a later Node with another format. */
export function deserialiseRules(file: Buffer): RuleSet {
  return deserialize(file) as RuleSet;
}
