/**
 * Cuts one direction of a TCP stream into TLS records.
 *
 * A record that lies within one piece of the stream is not copied, and neither is one whose body is not wanted.
 * Where a header is not where it should be, bytes are passed over until something looks like one. That may be
 * chance; such a record then fails its tag, and the search begins again behind it.
 */
import type { Origin } from "../traffic.js";

export const RECORD_HEADER_BYTES = 5;
export const RecordType = { changeCipherSpec: 20, alert: 21, handshake: 22, applicationData: 23 } as const;

const LONGEST_BODY_BYTES = 2 ** 14 + 2048;
const MAJOR_VERSION = 3;
const USUAL_MINOR_VERSION = 3;

export interface TlsRecord {
  readonly type: number;
  /** These two are valid during the call only. */
  readonly header: Buffer;
  readonly body: Buffer;
}

export interface RecordSink {
  wantsBody(type: number): boolean;
  /** `body` is empty where it was not wanted. */
  record(record: TlsRecord, origin: Origin): void;
  /** Bytes that belong to no record. */
  stray(length: number, origin: Origin): void;
}

/** Whether five bytes could be the header of a record, at the start of a connection or within it. */
export function looksLikeTls(bytes: Buffer): boolean {
  if (bytes.length < RECORD_HEADER_BYTES) return false;
  const type = bytes.readUInt8(0);
  const isKnownType = type >= RecordType.changeCipherSpec && type <= RecordType.applicationData;
  return (
    isKnownType &&
    bytes[1] === MAJOR_VERSION &&
    bytes.readUInt8(2) <= 4 &&
    bytes.readUInt16BE(3) <= LONGEST_BODY_BYTES
  );
}

const EMPTY = Buffer.alloc(0);

export class RecordFramer {
  private readonly header = Buffer.alloc(RECORD_HEADER_BYTES);
  private headerBytes = 0;
  /** One for each byte, so that a record found by search does not take the time of the bytes before it. */
  private readonly headerOrigins: Origin[] = [];
  private missingBytes = 0;
  private handling: "keep" | "skip" | "drop" = "keep";
  private body: Buffer | undefined;
  private origins: Origin[] = [];
  private isSearching = false;
  private minorVersion = USUAL_MINOR_VERSION;

  constructor(private readonly sink: RecordSink) {}

  /** The frames of the record that has begun and is not yet whole. */
  get unfinished(): Origin | undefined {
    return this.isSearching || this.handling === "drop" ? undefined : joinOrigins(this.origins);
  }

  push(bytes: Buffer, origin: Origin): void {
    let at = 0;
    while (at < bytes.length) {
      if (this.isSearching && this.headerBytes === 0) at = this.search(bytes, at, origin);
      if (this.origins.at(-1) !== origin) this.origins.push(origin);
      at =
        this.headerBytes < RECORD_HEADER_BYTES
          ? this.readHeader(bytes, at, origin)
          : this.readBody(bytes, at);
      if (this.headerBytes === RECORD_HEADER_BYTES && this.missingBytes === 0) this.finishRecord();
    }
  }

  gap(length: number | undefined): void {
    if (length !== undefined && this.headerBytes === RECORD_HEADER_BYTES && length <= this.missingBytes) {
      this.handling = "drop";
      this.missingBytes -= length;
      if (this.missingBytes === 0) this.reset();
    } else {
      this.reset();
      this.isSearching = true;
    }
  }

  /** Moves to the byte before the next version octet, or to the last byte, which may be a record's type. */
  private search(bytes: Buffer, at: number, origin: Origin): number {
    const versionAt = bytes.indexOf(MAJOR_VERSION, at + 1);
    const next = (versionAt < 0 ? bytes.length : versionAt) - 1;
    if (next > at) this.sink.stray(next - at, origin);
    this.origins = [];
    return next;
  }

  private readHeader(bytes: Buffer, start: number, origin: Origin): number {
    const { header } = this;
    let at = start;
    while (this.headerBytes < RECORD_HEADER_BYTES && at < bytes.length) {
      this.headerOrigins[this.headerBytes] = origin;
      header[this.headerBytes++] = bytes[at++] ?? 0;
    }
    if (this.headerBytes < RECORD_HEADER_BYTES) return at;
    const minor = header.readUInt8(2);
    const isLikely = !this.isSearching || minor === USUAL_MINOR_VERSION || minor === this.minorVersion;
    if (isLikely && looksLikeTls(header)) {
      this.isSearching = false;
      this.minorVersion = minor;
      this.missingBytes = header.readUInt16BE(3);
      this.handling = this.sink.wantsBody(header.readUInt8(0)) ? "keep" : "skip";
    } else {
      this.dropFalseHeader(origin);
    }
    return at;
  }

  /** Keeps the tail of it that could still begin a header. */
  private dropFalseHeader(origin: Origin): void {
    const next = this.header.findIndex(
      (byte, index) => index > 0 && byte >> 2 === RecordType.changeCipherSpec >> 2,
    );
    const dropped = next < 0 ? RECORD_HEADER_BYTES : next;
    this.header.copyWithin(0, dropped);
    this.headerBytes -= dropped;
    this.headerOrigins.splice(0, dropped);
    this.origins = [...new Set(this.headerOrigins)];
    this.isSearching = true;
    this.sink.stray(dropped, origin);
  }

  private readBody(bytes: Buffer, at: number): number {
    const length = this.header.readUInt16BE(3);
    const taken = Math.min(this.missingBytes, bytes.length - at);
    if (this.handling === "keep" && taken === length) {
      this.body = bytes.subarray(at, at + taken);
    } else if (this.handling === "keep") {
      this.body ??= Buffer.allocUnsafe(length);
      bytes.copy(this.body, length - this.missingBytes, at, at + taken);
    }
    this.missingBytes -= taken;
    return at + taken;
  }

  private finishRecord(): void {
    const origin = this.unfinished;
    const record = { type: this.header.readUInt8(0), header: this.header, body: this.body ?? EMPTY };
    this.reset();
    if (origin) this.sink.record(record, origin);
  }

  private reset(): void {
    this.headerBytes = 0;
    this.missingBytes = 0;
    this.handling = "keep";
    this.body = undefined;
    this.origins = [];
  }
}

function joinOrigins(origins: readonly Origin[]): Origin | undefined {
  const [head] = origins;
  if (!head || origins.length === 1) return head;
  let { first, last } = head;
  const frames = new Set<number>();
  for (const origin of origins) {
    if (origin.first.frame < first.frame) first = origin.first;
    if (origin.last.frame > last.frame) last = origin.last;
    for (const frame of origin.frames) frames.add(frame);
  }
  return { frames: [...frames].sort((one, other) => one - other), first, last };
}
