/** Where a SEND stands among the chunks of its message. */
export const CHUNK_POSITIONS = ["only", "first", "middle", "last"] as const;
export type ChunkPosition = (typeof CHUNK_POSITIONS)[number];
