/** Reads a capture while it is written: a pipe, a file, or one file after another as a ring buffer makes them. */
import { existsSync, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Frame } from "../../capture/frame.js";
import { growingFile, growingPipe, POLL_MS, type Watch } from "../../capture/growing-source.js";
import { readCaptures, type FileSummary, type FrameSink } from "../../capture/read-captures.js";
import { STANDARD_INPUT, StoredFile, streamSource } from "../../capture/source.js";
import { InputError } from "../../common/errors.js";
import { RingBuffer } from "./ring-buffer.js";

/** The header of a pcap file. A pcapng file's is longer. */
const FILE_HEADER_BYTES = 24;
/** A file that begins this much earlier than the one before it ended is another tap's, and not its sequel. */
const MOST_OVERLAP_SECONDS = 1;

function isPipe(path: string): boolean {
  if (path === STANDARD_INPUT) return true;
  const status = statSync(path, { throwIfNoEntry: false });
  return status !== undefined && !status.isFile() && !status.isDirectory();
}

/** Gives the frames of several files the numbers and interfaces that they have when the files are merged. */
class Sequence {
  private frames = 0;
  private interfaces = 0;
  private span: { first: number; last: number } | undefined;

  constructor(private readonly sink: FrameSink) {}

  async read(file: StoredFile): Promise<FileSummary[]> {
    const { frames, interfaces, span: before } = this;
    const frame = (one: Frame): unknown => {
      const { number, interface: tap, time } = one;
      if (number === 1) {
        if (before && time >= before.first && time < before.last - MOST_OVERLAP_SECONDS) throw overlap(file);
        this.span = { first: time, last: time };
      }
      if (this.span) this.span.last = time;
      one.number = this.frames = frames + number;
      one.interface = interfaces + tap;
      this.interfaces = Math.max(this.interfaces, one.interface + 1);
      const wantsPause = this.sink.frame(one);
      one.interface = tap;
      return wantsPause;
    };
    const summaries = await readCaptures([file], { ...this.sink, frame });
    return summaries.map((one) => ({ ...one, lastFrame: one.frames === 0 ? 0 : this.frames }));
  }
}

function overlap({ name }: StoredFile): InputError {
  return new InputError(
    `${name} overlaps the file before it in time, and --follow reads one file after the other; ` +
      "write all interfaces to one capture (dumpcap -i A -i B)",
  );
}

/** Ends with the pipe, or else at the signal. */
export async function readGrowing(
  paths: readonly string[],
  sink: FrameSink,
  watch: Watch,
): Promise<FileSummary[]> {
  const sequence = new Sequence(sink);
  const read = async (file: StoredFile): Promise<FileSummary[]> => {
    try {
      return await sequence.read(file);
    } catch (error) {
      // Stopped before the writer had got as far as a frame.
      if (error instanceof InputError && watch.signal.aborted && file.bytesRead < FILE_HEADER_BYTES)
        return [];
      throw error;
    }
  };
  const pipe = paths.find(isPipe);
  if (pipe !== undefined) {
    if (paths.length > 1) throw new InputError("--follow reads a pipe alone, with no other capture");
    return read(new StoredFile(pipe, () => growingPipe(streamSource(pipe), watch)));
  }
  const ring = new RingBuffer(paths);
  const summaries: FileSummary[] = [];
  for (let path = ring.next(); path !== undefined || !watch.signal.aborted; path = ring.next()) {
    if (path === undefined) {
      await watch.poll();
      await sleep(POLL_MS);
      continue;
    }
    const current = path;
    const isReplaced = (): boolean => !existsSync(current) || ring.next(current) !== undefined;
    const file = new StoredFile(current, () => growingFile(current, watch, isReplaced));
    summaries.push(...(await read(file)));
    ring.finish(current, file.bytesRead);
    // A writer that is faster than we are must not keep Ctrl-C from ending this.
    if (watch.signal.aborted && ring.next(current) === undefined) break;
  }
  return summaries;
}
