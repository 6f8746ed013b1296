import hpack from "hpack.js";
import { MAX_HEAD_BYTES } from "../../framing/limits.js";

export type HeaderList = readonly { readonly name: string; readonly value: string }[];

/** RFC 9113 6.5.2. */
const INITIAL_TABLE_BYTES = 4096;
/** Real headers shrink to a tenth or so. Much more than that only serves to exhaust memory. */
const MOST_INFLATION = 1000;

/** Decodes the header blocks of one direction (RFC 7541). Each may refer to all that came before it. */
export class HeaderBlocks {
  private readonly decoder = hpack.decompressor.create({ table: { maxSize: MAX_HEAD_BYTES } });
  private allowance = MAX_HEAD_BYTES;

  constructor() {
    this.decoder.updateTableSize(INITIAL_TABLE_BYTES);
  }

  /** Undefined where the block is damaged or past a limit. No later block can be decoded then. */
  decode(block: Buffer): HeaderList | undefined {
    try {
      this.decoder.write(block);
      this.decoder.execute();
    } catch {
      return undefined;
    }
    const headers = [];
    let size = 0;
    for (let header = this.decoder.read(); header; header = this.decoder.read()) {
      headers.push(header);
      size += header.name.length + header.value.length;
    }
    this.allowance += MOST_INFLATION * block.length - size;
    return size <= MAX_HEAD_BYTES && this.allowance >= 0 ? headers : undefined;
  }
}
