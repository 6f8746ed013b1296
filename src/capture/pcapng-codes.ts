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

/** The types of secrets block that are read. Both hold lines of text, and only those for ESP have commas. */
export const SECRETS = { tls: 0x544c534b, esp: 0x45535053 } as const;

export function holdsKeyLines(secretsType: number): boolean {
  return secretsType === SECRETS.tls || secretsType === SECRETS.esp;
}

/** Every field of a block begins at a multiple of four bytes. */
export function padded(length: number): number {
  return (length + 3) & ~3;
}
