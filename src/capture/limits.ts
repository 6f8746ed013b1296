/** Past one of these a file is refused. docs/reference/limits.md lists them. */
export const CAPTURE_LIMITS = {
  /** One pcap record or pcapng block. A secrets block is the only one that comes near. */
  recordBytes: 64 * 2 ** 20,
  /** The captured bytes of one packet. The largest offloaded segments have 512 KiB. */
  packetBytes: 2 ** 20,
  interfacesPerFile: 65_536,
  /** A compressed file may inflate to this size at any ratio, and further at no more than `inflationRatio`. */
  freelyInflatedBytes: 2 ** 30,
  inflationRatio: 200,
  /** The history that a zstd frame may ask for. The zstd command has the same default. */
  zstdWindowBytes: 128 * 2 ** 20,
} as const;
