import { InputError } from "../common/errors.js";
import { requireRoomForMessages } from "../common/heap.js";
import { Digests } from "./digest.js";
import { FileReader } from "./file-reader.js";
import type { Frame } from "./frame.js";
import type { ParserHost } from "./parser.js";
import { STANDARD_INPUT, StoredFile } from "./source.js";

/** Small enough to stay in the processor's cache between the read and the decoding. */
const BLOCK_BYTES = 512 * 1024;
/** Blocks shrink so that a merge of many files stays within this. */
const ALL_BLOCKS_BYTES = 16 * 2 ** 20;
const SMALLEST_BLOCK_BYTES = 16 * 1024;

export interface FrameSink {
  /** `frame` and its bytes are valid during the call only. True asks for `pause` before the next frame. */
  frame(frame: Frame): unknown;
  pause?(): Promise<void>;
  /** The text of a pcapng secrets block for TLS or ESP. */
  keyLog?(text: string): void;
}

export interface ReadOptions {
  /** Whether to compute each file's SHA-256. The default is true. */
  readonly digest?: boolean;
  /** Counts bytes as they are stored. The total is unknown for a pipe. */
  readonly onProgress?: (bytesRead: number, bytesTotal: number | undefined) => void;
}

export interface FileSummary {
  readonly path: string;
  /** What messages call it. */
  readonly name: string;
  readonly size: number;
  /** Empty where no digest was asked for. */
  readonly sha256: string;
  readonly frames: number;
  /** The number of its last frame in the recording; 0 where it has none. */
  readonly lastFrame: number;
  readonly holdsSecrets: boolean;
  /** Whether it ends in the middle of a record. */
  readonly cut: boolean;
  /** False for a pipe. */
  readonly rereadable: boolean;
}

interface Input {
  readonly file: StoredFile;
  readonly reader: FileReader;
  readonly tally: { frames: number; lastFrame: number; holdsSecrets: boolean };
}

/**
 * Hands every frame of the files to `sink`, as one recording. The earliest of the files' next frames goes
 * first, and a tie goes to the file named first. Within a file the order is never changed.
 */
export async function readCaptures(
  paths: readonly (string | StoredFile)[],
  sink: FrameSink,
  options: ReadOptions = {},
): Promise<FileSummary[]> {
  if (paths.indexOf(STANDARD_INPUT) !== paths.lastIndexOf(STANDARD_INPUT)) {
    throw new InputError("standard input (-) can be named only once");
  }
  const files: StoredFile[] = [];
  let digests: Digests | undefined;
  try {
    for (const path of paths) files.push(typeof path === "string" ? new StoredFile(path) : path);
    if (options.digest ?? true) digests = new Digests(files);
    const inputs = await openInputs(files, sink);
    await new Merge(sink, progressReporter(files, options)).run(inputs);
    return await summarize(inputs, digests);
  } finally {
    await digests?.stop();
    for (const file of files) file.close();
  }
}

async function openInputs(files: readonly StoredFile[], sink: FrameSink): Promise<Input[]> {
  const share = Math.floor(ALL_BLOCKS_BYTES / files.length);
  const blockBytes = Math.max(SMALLEST_BLOCK_BYTES, Math.min(BLOCK_BYTES, share));
  const inputs: Input[] = [];
  let interfaces = 0;
  for (const file of files) {
    const tally = { frames: 0, lastFrame: 0, holdsSecrets: false };
    const host: ParserHost = {
      newInterface: () => interfaces++,
      keyLog: (text) => sink.keyLog?.(text),
      secretsSeen: () => (tally.holdsSecrets = true),
    };
    inputs.push({ file, tally, reader: await FileReader.open(file, blockBytes, host) });
  }
  return inputs;
}

function progressReporter(files: readonly StoredFile[], { onProgress }: ReadOptions): () => void {
  const total = files.reduce((sum, { size }) => sum + (size ?? NaN), 0);
  return () =>
    onProgress?.(
      files.reduce((sum, { bytesRead }) => sum + bytesRead, 0),
      Number.isNaN(total) ? undefined : total,
    );
}

async function summarize(inputs: readonly Input[], digests: Digests | undefined): Promise<FileSummary[]> {
  const summaries: FileSummary[] = [];
  for (const { file, reader, tally } of inputs) {
    const sha256 = (await digests?.of(file)) ?? "";
    const { path, name, size } = file;
    const rereadable = size !== undefined;
    summaries.push({
      path,
      name,
      size: size ?? file.bytesRead,
      sha256,
      ...tally,
      cut: reader.cut,
      rereadable,
    });
  }
  return summaries;
}

/** A file that has a frame to give. */
interface Contender extends Input {
  readonly rank: number;
}

function precedes(one: Contender, other: Contender): boolean {
  const a = one.reader.frame;
  const b = other.reader.frame;
  return (a.seconds - b.seconds || a.nanoseconds - b.nanoseconds || one.rank - other.rank) < 0;
}

class Merge {
  private count = 0;
  private wantsPause = false;
  /** The file whose frame is due stands last. */
  private readonly queue: Contender[] = [];

  constructor(
    private readonly sink: FrameSink,
    private readonly reportProgress: () => void,
  ) {}

  async run(inputs: readonly Input[]): Promise<void> {
    for (const [rank, input] of inputs.entries()) {
      if (await input.reader.readOn()) this.enqueue({ ...input, rank });
    }
    for (let starved = this.drain(); starved; starved = this.drain()) {
      if (this.wantsPause) await this.sink.pause?.();
      if (await starved.reader.readOn()) this.enqueue(starved);
      this.reportProgress();
      requireRoomForMessages(starved.file.name);
    }
  }

  private enqueue(contender: Contender): void {
    const { queue } = this;
    let at = queue.length;
    for (let other = queue.at(-1); other && precedes(other, contender); other = queue[at - 1]) {
      queue[at--] = other;
    }
    queue[at] = contender;
  }

  /** Hands out frames until a file has to be read again or the sink wants a pause, and returns that file. */
  private drain(): Contender | undefined {
    for (let due = this.queue.pop(); due; due = this.queue.pop()) {
      const { reader, tally } = due;
      const rival = this.queue.at(-1);
      do {
        reader.frame.number = tally.lastFrame = ++this.count;
        tally.frames++;
        this.wantsPause = this.sink.frame(reader.frame) === true;
        if (this.wantsPause || !reader.step()) return due;
      } while (!rival || precedes(due, rival));
      this.enqueue(due);
    }
    return undefined;
  }
}
