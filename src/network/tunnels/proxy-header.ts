/** The PROXY header that a load balancer puts before a client's data: a line of text, or version 2's binary form. */
import { uint16 } from "../bytes.js";

const TEXT_START = Buffer.from("PROXY ");
const LONGEST_LINE_BYTES = 107;
const BINARY_START = Buffer.from("\r\n\r\n\0\r\nQUIT\n");
const BINARY_FIXED_BYTES = 16;

function beginsAs(bytes: Buffer, start: Buffer): boolean {
  const length = Math.min(bytes.length, start.length);
  return bytes[0] === start[0] && start.compare(bytes, 0, length, 0, length) === 0;
}

/** The length of the header at the start of `bytes`: 0 where there is none, undefined where more bytes must tell. */
export function proxyHeaderLength(bytes: Buffer): number | undefined {
  if (beginsAs(bytes, TEXT_START)) {
    const length = bytes.subarray(0, LONGEST_LINE_BYTES).indexOf("\n") + 1;
    return length === 0 && bytes.length < LONGEST_LINE_BYTES ? undefined : length;
  }
  if (!beginsAs(bytes, BINARY_START)) return 0;
  const length = BINARY_FIXED_BYTES + uint16(bytes, BINARY_FIXED_BYTES - 2);
  return length <= bytes.length ? length : undefined;
}
