/** The numbers of draft-ietf-opsawg-pcapng that both the reader and the writer need. */
export const BLOCK = {
  section: 0x0a0d0d0a,
  interface: 1,
  obsoletePacket: 2,
  simplePacket: 3,
  enhancedPacket: 6,
  secrets: 10,
} as const;

export const OPTION = { end: 0, comment: 1, application: 4, timeResolution: 9, timeOffset: 14 } as const;

export const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
export const TLS_KEY_LOG = 0x544c534b;

/** Every field of a block begins at a multiple of four bytes. */
export function padded(length: number): number {
  return (length + 3) & ~3;
}
