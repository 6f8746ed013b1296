/** Reads the handshake messages that keys depend on (RFC 5246 7.4, RFC 8446 4.1). */
import { createHash } from "node:crypto";

export const TLS_1_2 = 0x0303;
export const TLS_1_3 = 0x0304;
export const HANDSHAKE_HEADER_BYTES = 4;

export const Extension = {
  serverName: 0,
  encryptThenMac: 22,
  extendedMasterSecret: 23,
  sessionTicket: 35,
  preSharedKey: 41,
  earlyData: 42,
  supportedVersions: 43,
  keyShare: 51,
} as const;

export interface Hello {
  readonly random: Buffer;
  readonly sessionId: Buffer;
  readonly extensions: ReadonlyMap<number, Buffer>;
}

export interface ServerHello extends Hello {
  readonly version: number;
  readonly suiteId: number;
  readonly isCompressed: boolean;
}

/** Reads TLS's numbers and vectors. Past the end it gives zeros and empty vectors, and `overrun` says so. */
export class Cursor {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  get hasMore(): boolean {
    return this.at < this.bytes.length;
  }

  get overrun(): boolean {
    return this.at > this.bytes.length;
  }

  take(length: number): Buffer {
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  number(length: number): number {
    const bytes = this.take(length);
    return this.overrun ? 0 : bytes.readUIntBE(0, length);
  }

  vector(lengthBytes: number): Buffer {
    return this.take(this.number(lengthBytes));
  }
}

/** Reads what both hellos have, around the part in which they differ. */
function parseHello<Middle>(body: Buffer, middle: (cursor: Cursor) => Middle): (Hello & Middle) | undefined {
  const cursor = new Cursor(body);
  const major = cursor.number(2) >> 8;
  const start = { random: cursor.take(32), sessionId: cursor.vector(1), ...middle(cursor) };
  const list = new Cursor(cursor.hasMore ? cursor.vector(2) : Buffer.alloc(0));
  const extensions = new Map<number, Buffer>();
  while (list.hasMore) extensions.set(list.number(2), list.vector(2));
  return major !== 3 || cursor.overrun ? undefined : { ...start, extensions };
}

export function parseClientHello(body: Buffer): Hello | undefined {
  return parseHello(body, (cursor) => ({ suites: cursor.vector(2), compressions: cursor.vector(1) }));
}

export function parseServerHello(body: Buffer): ServerHello | undefined {
  const hello = parseHello(body, (cursor) => ({
    suiteId: cursor.number(2),
    isCompressed: cursor.number(1) !== 0,
  }));
  if (!hello) return undefined;
  return {
    ...hello,
    version: new Cursor(hello.extensions.get(Extension.supportedVersions) ?? body).number(2),
  };
}

const RETRY_RANDOM = createHash("sha256").update("HelloRetryRequest").digest();

export function isRetryRequest(hello: ServerHello): boolean {
  return hello.random.equals(RETRY_RANDOM);
}

export function serverNameOf(hello: Hello | undefined): string | undefined {
  const extension = hello?.extensions.get(Extension.serverName);
  // The list's length and the name's type come first.
  return (extension && new Cursor(extension.subarray(3)).vector(2).toString("latin1")) || undefined;
}

/** The identity of the PSK that a TLS 1.3 server chose. */
export function chosenPskIdentity(client: Hello, server: Hello): Buffer | undefined {
  const offer = client.extensions.get(Extension.preSharedKey);
  const choice = server.extensions.get(Extension.preSharedKey);
  if (!offer || !choice) return undefined;
  const list = new Cursor(new Cursor(offer).vector(2));
  const identities = [];
  while (list.hasMore) {
    identities.push(list.vector(2));
    list.take(4); // The ticket's age.
  }
  return identities[new Cursor(choice).number(2)];
}

export function versionName(version: number): string {
  if (version === 0x0300) return "SSL 3.0";
  return version >> 8 === 3 ? `TLS 1.${version - 0x0301}` : `TLS 0x${version.toString(16)}`;
}
