import type { Frame } from "./frame.js";
import { CAPTURE_LIMITS } from "./limits.js";
import type { Window } from "./window.js";

/** Reads the records of one file format from a window. */
export interface RecordParser {
  /** Describes the next frame in `frame`. False where the window does not hold all of it yet. */
  next(frame: Frame): boolean;
  /** Whether the file's header has been read. */
  readonly begun: boolean;
  /** Whether it stands at a record header of zeros, which is what a crash leaves at the end of a file. */
  readonly atZeros: boolean;
}

/** What a parser tells the recording besides frames. */
export interface ParserHost {
  /** A number for one more interface. */
  newInterface(): number;
  keyLog(text: string): void;
  /** Called for a secrets block of any type. */
  secretsSeen(): void;
}

export function checkPacketLength(window: Window, length: number): void {
  if (length <= CAPTURE_LIMITS.packetBytes) return;
  throw window.damage(`a packet claims ${length} bytes, and the limit is ${CAPTURE_LIMITS.packetBytes}`);
}
