/** The bytes behind a finding: what was sent, and what should have been. */

/** Offsets count from 0, and `end` is the first octet after the range. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

export interface Excerpt {
  /** What the bytes are: "SIP message", "joined chunks", "decrypted with CSK 2a3b4c5d". */
  readonly source: string;
  readonly size: number;
  /** Where `octets` begins. It is 0 unless the source is too long to be given whole. */
  readonly offset: number;
  /** One character for each octet. Secrets are masked with asterisks. */
  readonly octets: string;
  /** The offending bytes, as offsets into the source. */
  readonly marks: readonly ByteRange[];
}

/** Some bits of a value, and what they mean. */
export interface BitField {
  /** Such as ".... 0001", or whole octets in hex. */
  readonly bits: string;
  readonly meaning: string;
}

export interface CodedValue {
  /** Such as "81". */
  readonly hex: string;
  readonly layout: readonly BitField[];
}

export interface FindingBytes {
  /** The first holds the field itself. Each is made from the next, and the last is the message as it was sent. */
  readonly excerpts: readonly Excerpt[];
  /** The field is missing, and the marks are on the element that lacks it. */
  readonly isMissing?: boolean;
  /** Of a binary field: the marked octets. */
  readonly actualOctets?: CodedValue;
  /** What should stand in place of the marked bytes, or be added. Of several values that would do, the first. */
  readonly expectedOctets?: CodedValue;
  /** The same, of a field in text. Empty where nothing should stand there. */
  readonly expectedText?: string;
}
