/** The part of hpack.js that is used. The package has no types of its own. */
declare module "hpack.js" {
  interface Header {
    /** One character for each octet. */
    readonly name: string;
    readonly value: string;
  }
  interface Decompressor {
    write(block: Buffer): void;
    /** Decodes all that was written, and throws where that is no HPACK. */
    execute(): void;
    read(): Header | null;
    updateTableSize(bytes: number): void;
  }
  const hpack: { decompressor: { create(options: { table: { maxSize: number } }): Decompressor } };
  export default hpack;
}
