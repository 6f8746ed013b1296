import { HANDSHAKE_HEADER_BYTES } from "./hello.js";

/** Far above any certificate chain. A longer message is ciphertext that was taken for a handshake. */
const LONGEST_MESSAGE_BYTES = 2 ** 18;

/** Joins and splits the handshake records of one direction into messages. */
export class HandshakeMessages {
  private pieces: Buffer[] = [];
  private heldBytes = 0;
  private neededBytes = HANDSHAKE_HEADER_BYTES;

  /** The messages that `fragment` completes, each with its header. They do not share its memory. */
  push(fragment: Buffer): Buffer[] {
    this.pieces.push(Buffer.from(fragment));
    this.heldBytes += fragment.length;
    if (this.heldBytes < this.neededBytes) return [];
    let rest = Buffer.concat(this.pieces);
    const messages = [];
    while (rest.length >= lengthOf(rest)) {
      messages.push(rest.subarray(0, lengthOf(rest)));
      rest = rest.subarray(lengthOf(rest));
    }
    this.hold(lengthOf(rest) > LONGEST_MESSAGE_BYTES ? undefined : rest);
    return messages;
  }

  /** Forgets a message that can no longer be completed. */
  reset(): void {
    this.hold(undefined);
  }

  private hold(start: Buffer | undefined): void {
    this.pieces = start ? [start] : [];
    this.heldBytes = start?.length ?? 0;
    this.neededBytes = start ? lengthOf(start) : HANDSHAKE_HEADER_BYTES;
  }
}

function lengthOf(start: Buffer): number {
  return HANDSHAKE_HEADER_BYTES + (start.length < HANDSHAKE_HEADER_BYTES ? 0 : start.readUIntBE(1, 3));
}
