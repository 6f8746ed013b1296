/** Breaches of the SDP grammar (RFC 8866 9) that leave a description readable. */
import { ungrammatical } from "../build-field.js";
import type { Problem } from "../field.js";

const LAYOUT = "RFC 8866 5";
/** The line types in their order. Repeat times and zones belong to a `t=`, which may come again after them. */
const SESSION_ORDER = ["v", "o", "s", "i", "u", "e", "p", "c", "b", "trz", "k", "a"];
const MEDIA_ORDER = ["m", "i", "c", "b", "k", "a"];
const ONCE_IN_SESSION = "vosiuck";
const ONCE_IN_MEDIA = "ik";

const VALUES: Readonly<Record<string, readonly [pattern: RegExp, fault: string, clause: string]>> = {
  v: [/^\d+$/, "is not a number", "5.1"],
  o: [/^\S+ \d+ \d+ \S+ \S+ \S+$/, "is not six words, with a session id and a version in digits", "5.2"],
  s: [/./s, "is empty, and a session name must not be", "5.3"],
  c: [/^\S+ \S+ \S+$/, "does not have one space between its words", "5.7"],
  b: [/^[^\s:]+:\d+$/, "is not a type, a colon and a number", "5.8"],
  t: [/^(?:0|[1-9]\d{9,}) (?:0|[1-9]\d{9,})$/, "is not a start time and a stop time", "5.9"],
  m: [/^\S+(?: \S+)+$/, "does not have one space between its words", "5.14"],
  a: [/^\S/, "does not begin with an attribute's name", "5.13"],
};

/** Is given the lines of one description, in order. */
export class SdpGrammar {
  private isInMedia = false;
  private latest = "";
  private isOutOfOrder = false;

  /** `value` is all that follows the equals sign. */
  problemOf(type: string, value: string): Problem | false {
    const misplaced = this.place(type);
    const [pattern, fault, clause] = VALUES[type] ?? [];
    if (pattern && !pattern.test(value))
      return ungrammatical(`The SDP's ${type}= line ${fault ?? ""}`, `RFC 8866 ${clause ?? ""}`);
    return misplaced !== undefined && ungrammatical(`The SDP's ${type}= line ${misplaced}`, LAYOUT);
  }

  private place(type: string): string | undefined {
    if (!SESSION_ORDER.some((types) => types.includes(type)) && type !== "m") return undefined;
    const previous = this.latest;
    this.latest = type;
    this.isInMedia ||= type === "m";
    if (type === "m") return undefined;
    if (type === previous)
      return (this.isInMedia ? ONCE_IN_MEDIA : ONCE_IN_SESSION).includes(type) ? "is given twice" : undefined;
    const order = this.isInMedia ? MEDIA_ORDER : SESSION_ORDER;
    const rank = (one: string): number => order.findIndex((types) => types.includes(one));
    // One line in the wrong place can put several others after it, so only the first is reported.
    if (this.isOutOfOrder || (rank(type) >= 0 && rank(type) >= rank(previous))) return undefined;
    this.isOutOfOrder = true;
    return `is out of order: it follows ${previous}=`;
  }
}
