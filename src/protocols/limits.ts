/** How much the decoders take on. Past a limit the field is hidden, with the cause; it is never a fault. */
const KIB = 1024;
const MIB = KIB * KIB;

export const LIMITS = {
  headerBytes: 256 * KIB,
  httpChunks: 1_000_000,
  decompressedBytes: 128 * MIB,
  /** All bodies of a recording inflate to this, and to `allDecompressedRatio` times its messages besides. */
  allDecompressedBytes: 256 * MIB,
  allDecompressedRatio: 10,
  contentCodings: 3,
  base64Bytes: 192 * MIB,
  mimeDepth: 8,
  mimeParts: 256,
  /** In all parts of one body. It is checked between parts. */
  bodyFields: 100_000,
  /** Of a part that is read field by field: XML, JSON, a form, SDP, MIKEY or an MCData message. */
  parsedBytes: 4 * MIB,
  /** Of XML and JSON. */
  nesting: 64,
  /** XML elements and attributes, JSON values, form fields, SDP values or information elements, in one part. */
  elements: 20_000,
  sdpBytes: 256 * KIB,
  sdpLines: 1000,
} as const;

/** The cause to give in `Field.hidden`. */
export function pastLimit(what: string, limit: number, unit: string): string {
  return `${what} is past the decoder's limit of ${limit} ${unit}`;
}
