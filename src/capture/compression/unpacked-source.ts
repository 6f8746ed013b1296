import { CAPTURE_LIMITS } from "../limits.js";
import { chunkSource, type Source, type StoredFile } from "../source.js";
import { Window } from "../window.js";
import { unpackGzip } from "./gzip.js";
import { DamagedData, isSkippableFrame, type Unpacking } from "./unpacking.js";

const INPUT_BYTES = 64 * 1024;

interface Compression {
  readonly name: string;
  /** The command that unpacks such a file. */
  readonly command: string;
  readonly begins: (magic: number) => boolean;
  readonly load: () => Promise<(input: Window) => Unpacking>;
}

/** Magic numbers are the first four bytes, least significant first. */
const COMPRESSIONS: readonly Compression[] = [
  {
    name: "gzip",
    command: "gunzip",
    begins: (magic) => (magic & 0xffff) === 0x8b1f,
    load: () => Promise.resolve(unpackGzip),
  },
  {
    name: "zstd",
    command: "zstd -d",
    begins: (magic) => magic === 0xfd2fb528 || isSkippableFrame(magic),
    load: async () => (await import("./zstd.js")).unpackZstd,
  },
  {
    name: "lz4",
    command: "lz4 -d",
    begins: (magic) => magic === 0x184d2204,
    load: async () => (await import("./lz4.js")).unpackLz4,
  },
];

/** The content of a compressed file. A cut file ends at its cut. */
export class UnpackedSource implements Source {
  cut = false;
  private readonly output: Source;

  /** Undefined unless `head`, which has been read from the file already, begins a compressed one. */
  static of(file: StoredFile, head: Buffer): UnpackedSource | undefined {
    const magic = Buffer.concat([head], 4).readUInt32LE();
    const compression = COMPRESSIONS.find(({ begins }) => begins(magic));
    return compression && new UnpackedSource(file, head, compression);
  }

  private constructor(file: StoredFile, head: Buffer, compression: Compression) {
    this.output = chunkSource(this.chunks(file, head, compression), () => undefined);
  }

  read(target: Buffer): Promise<number> {
    return this.output.read(target);
  }

  close(): void {
    this.output.close();
  }

  private async *chunks(
    file: StoredFile,
    head: Buffer,
    { name, command, load }: Compression,
  ): AsyncGenerator<Buffer> {
    const { freelyInflatedBytes, inflationRatio } = CAPTURE_LIMITS;
    const input = new Window(file.name, file, INPUT_BYTES, head);
    const unpacking = (await load())(input);
    try {
      for (let size = 0; size <= Math.max(freelyInflatedBytes, file.bytesRead * inflationRatio);) {
        const { done, value } = await unpacking.next();
        if (done === true) {
          this.cut = value === "cut";
          return;
        }
        size += value.length;
        yield Buffer.from(value.buffer, value.byteOffset, value.length);
      }
    } catch (error) {
      throw error instanceof DamagedData
        ? input.refusal(`the ${name} data is damaged (${error.message})`)
        : error;
    }
    throw input.refusal(
      `inflates to over ${inflationRatio} times its size, which is the limit; ` +
        `if it is a real capture, unpack it with ${command} first`,
    );
  }
}
