import { createGunzip } from "node:zlib";
import { InputError, errorCode, errorMessage } from "../common/errors.js";
import { CAPTURE_LIMITS } from "./limits.js";
import { type Source, type StoredFile, chunkSource } from "./source.js";

/** Deflate expands about a thousandfold at most, so this bounds what one step holds in memory. */
const STEP_BYTES = 64 * 1024;

/** The content of a gzip file, of which `head` has been read already. A cut file ends at its cut. */
export class GzipSource implements Source {
  cut = false;
  private readonly gunzip = createGunzip({ chunkSize: 4 * STEP_BYTES });
  private readonly inflated: Buffer[] = [];
  private readonly output: Source;
  private inflatedBytes = 0;
  private failure: unknown;
  private ended = false;
  private wake: (() => void) | undefined;

  constructor(
    private readonly file: StoredFile,
    head: Buffer,
  ) {
    this.gunzip.on("data", (chunk: Buffer) => {
      this.inflated.push(chunk);
      this.inflatedBytes += chunk.length;
    });
    this.gunzip.on("error", (error) => {
      this.failure = error;
      this.stop();
    });
    this.gunzip.on("end", () => {
      this.stop();
    });
    this.output = chunkSource(this.chunks(head), () => this.gunzip.destroy());
  }

  read(target: Buffer): Promise<number> {
    return this.output.read(target);
  }

  close(): void {
    this.output.close();
  }

  private stop(): void {
    this.ended = true;
    this.wake?.();
  }

  private async *chunks(head: Buffer): AsyncGenerator<Buffer> {
    const block = Buffer.allocUnsafe(STEP_BYTES);
    for (let input = head; !this.ended; input = block.subarray(0, await this.file.read(block))) {
      await this.inflate(input);
      this.checkSize();
      yield* this.inflated.splice(0);
    }
    this.cut = errorCode(this.failure) === "Z_BUF_ERROR";
    if (this.failure !== undefined && !this.cut) {
      throw new InputError(`${this.file.name}: the gzip data is damaged (${errorMessage(this.failure)})`);
    }
  }

  private inflate(input: Buffer): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
      if (input.length === 0) this.gunzip.end();
      else {
        this.gunzip.write(input, () => {
          resolve();
        });
      }
    });
  }

  private checkSize(): void {
    const { freelyInflatedBytes, inflationRatio } = CAPTURE_LIMITS;
    if (this.inflatedBytes <= Math.max(freelyInflatedBytes, this.file.bytesRead * inflationRatio)) return;
    throw new InputError(
      `${this.file.name}: inflates to over ${inflationRatio} times its size, which is the limit; ` +
        "if it is a real capture, unpack it with gunzip first",
    );
  }
}
