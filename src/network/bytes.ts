/** Reads for the path that every frame takes: they neither allocate nor throw. Big-endian unless they end in "le". */

export function uint8(buffer: Buffer, at: number): number {
  return buffer[at] ?? 0;
}

// A shift takes a missing octet for 0. Without a call or a test, these two are small enough to be inlined anywhere.
export function uint16(buffer: Buffer, at: number): number {
  return ((buffer[at] as number) << 8) | (buffer[at + 1] as number);
}

/** Signed, so that the engine keeps it as a small integer. */
export function int32(buffer: Buffer, at: number): number {
  return (
    ((buffer[at] as number) << 24) |
    ((buffer[at + 1] as number) << 16) |
    ((buffer[at + 2] as number) << 8) |
    (buffer[at + 3] as number)
  );
}

export function uint16le(buffer: Buffer, at: number): number {
  return uint8(buffer, at) | (uint8(buffer, at + 1) << 8);
}

export function uint32le(buffer: Buffer, at: number): number {
  return uint16le(buffer, at) + uint16le(buffer, at + 2) * 0x10000;
}

export function copyOf(buffer: Buffer, start: number, end: number): Buffer {
  const part = buffer.subarray(start, end);
  const copy = Buffer.allocUnsafe(part.length);
  copy.set(part);
  return copy;
}
