/**
 * What the encoders take: a field tree without its bytes, under the names that the decoders give. A decoded `Field`
 * is one too, so a message can be decoded, changed and encoded again. Computed fields, such as `size`, are ignored.
 */
import type { Span } from "../field.js";
import type { McKey } from "../protection/keyring.js";

export interface FieldValues {
  readonly name: string;
  readonly value?: string | undefined;
  /** The octets of a field whose value only describes them, such as a file or a MIKEY message. */
  readonly span?: Span | undefined;
  readonly children: readonly FieldValues[];
  /** The field is sent encrypted under the sender's key of this name. */
  readonly protection?: { readonly keyName: string } | undefined;
}

/** What an encoder needs to know of the party that sends the message. */
export interface Sender {
  /** Seconds since 1970. */
  readonly time: number;
  /** The MCData ID that XML keys are derived with. */
  readonly userId: string;
  key(name: string): Required<McKey>;
  /** Octets for an IV. They need be unpredictable only where the keys are real. */
  randomBytes(count: number): Buffer;
}

/** The values have no coding in their protocol. */
export class EncodingError extends Error {}

export function allNamed<Node extends FieldValues>(
  parent: { readonly children: readonly Node[] } | undefined,
  name: string,
): Node[] {
  return parent?.children.filter((child) => child.name.toLowerCase() === name.toLowerCase()) ?? [];
}

export function childOf(parent: FieldValues | undefined, name: string): FieldValues | undefined {
  return allNamed(parent, name)[0];
}

export function valueOf(parent: FieldValues | undefined, name: string): string | undefined {
  return childOf(parent, name)?.value;
}

/** A field's own octets, or else its value in UTF-8. */
export function octetsOf({ span, value = "" }: FieldValues): Buffer {
  return span ? span.source.bytes.subarray(span.start, span.end) : Buffer.from(value);
}

/** Big-endian. */
export function integerOctets(value: number, octets: number): Buffer {
  if (!Number.isInteger(value) || value < 0 || value >= 2 ** (8 * octets))
    throw new EncodingError(`${value} does not fit in ${8 * octets} bits`);
  const bytes = Buffer.alloc(octets);
  bytes.writeUIntBE(value, 0, octets);
  return bytes;
}

export function withLength(value: Buffer): Buffer {
  return Buffer.concat([integerOctets(value.length, 2), value]);
}

/** The name as it stood on the wire. */
export function sentName({ name }: FieldValues): string {
  return name.replace(/^other:/, "");
}
