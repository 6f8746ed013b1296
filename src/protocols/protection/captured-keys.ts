/**
 * The keys that I_MESSAGEs carry in the capture.
 *
 * Both steps are put off until protected content lacks a key: first the search of the messages, then the slow
 * recovery, and that only from the I_MESSAGEs that can hold the key in question.
 */
import { ascending } from "../../common/grouping.js";
import type { Span } from "../field.js";
import type { Message } from "../message.js";
import { parseIMessage, type IMessage } from "../mikey/i-message.js";
import { uriOf } from "../mikey/identity.js";
import { nameOf, type KeyRecovery } from "../mikey/key-recovery.js";
import { saltKeyId } from "./derivation.js";
import { describeKey, keyNameOf } from "./key-id.js";
import type { CarriedKeys, HeldKey } from "./key-table.js";
import type { RecoveredKey } from "./keyring.js";

export interface ObservedMessage {
  /** Of an I_MESSAGE. */
  readonly span: Span;
  readonly message: Message;
  /** Where it was encrypted under a recovered key: that key's frames. */
  readonly keyFrames: readonly number[];
}

/** Reports every I_MESSAGE of the capture in order. It may open content, and so ask for keys, as it goes. */
export type MikeySearch = (found: (observed: ObservedMessage) => void) => void;

interface Carrier extends ObservedMessage {
  readonly keyId: string;
  readonly iMessage: IMessage;
  held?: readonly HeldKey[];
}

/** A GMK's id shows only once it is recovered, so content under any GMK is tried with this many of them. */
const MOST_CARRIERS_OF_A_KEY = 64;

export class CapturedKeys implements CarriedKeys {
  /** By key id, and also by the key's name. */
  private readonly carriers = new Map<string, Carrier[]>();
  private readonly seen = new Set<string>();
  private readonly recoveredKeys: RecoveredKey[] = [];
  private hasSearched = false;

  constructor(
    private readonly search: MikeySearch,
    private readonly recovery: KeyRecovery,
    private readonly userIds: readonly string[],
  ) {}

  recovered(): RecoveredKey[] {
    return this.recoveredKeys.toSorted((one, other) => one.frame - other.frame);
  }

  *recover(keyId: string | undefined): Generator<HeldKey> {
    for (const carrier of this.carriersOf(keyId)) yield* (carrier.held ??= this.keysOf(carrier));
  }

  advice(keyId: string): string | undefined {
    const carriers = this.carriersOf(keyId);
    for (const { iMessage, message, keyId: carriedId } of carriers) {
      const result = this.recovery.recover(iMessage, "content");
      if (result.key) continue;
      const verb = keyId === carriedId || keyId === iMessage.groupKeyId ? "carries" : "may carry";
      return `The MIKEY-SAKKE message in frame ${message.last.frame} ${verb} that key: ${result.mend}`;
    }
    // A GMK travels under a CSK, so that what keeps the CSK shut also hides the GMK's own message.
    const csk = carriers.length === 0 && keyNameOf(keyId) === "GMK" ? this.carriersOf(undefined) : [];
    const shut = csk
      .map(({ iMessage }) => this.recovery.recover(iMessage, "content"))
      .find(({ key }) => !key);
    return shut && !shut.key ? `It may travel under a CSK that is not recovered: ${shut.mend}` : undefined;
  }

  private carriersOf(keyId: string | undefined): Carrier[] {
    if (!this.hasSearched) {
      this.hasSearched = true;
      this.search(this.add.bind(this));
    }
    const named = this.carriers.get(keyId ?? "") ?? [];
    const isExact = keyId !== undefined && keyNameOf(keyId) !== "GMK";
    return isExact ? named : [...new Set([...named, ...(this.carriers.get(keyNameOf(keyId)) ?? [])])];
  }

  private add(observed: ObservedMessage): void {
    const iMessage = parseIMessage(observed.span);
    const { keyId, groupKeyId } = iMessage;
    if (keyId === undefined || this.seen.has(nameOf(iMessage))) return;
    this.seen.add(nameOf(iMessage));
    const carrier = { ...observed, keyId, iMessage };
    for (const index of new Set([keyId, groupKeyId ?? keyId, keyNameOf(keyId)])) {
      const listed = this.carriers.get(index) ?? [];
      if (listed.length < MOST_CARRIERS_OF_A_KEY) this.carriers.set(index, [...listed, carrier]);
    }
  }

  private keysOf({ keyId, iMessage, message, keyFrames }: Carrier): HeldKey[] {
    const result = this.recovery.recover(iMessage, "content");
    if (!result.key) return [];
    const { key, how, isPublic, kmsFrames } = result;
    const { frame } = message.last;
    const setupFrames = message.connection?.setupFrames ?? [];
    const frames = ascending([...keyFrames, ...kmsFrames, ...setupFrames, ...message.frames]);
    const receiver = uriOf(iMessage, "responder");
    const ids = [keyId];
    if (keyNameOf(keyId) === "GMK") {
      const receivers = receiver === undefined ? this.userIds : [receiver];
      ids.unshift(
        ...(iMessage.groupKeyId ? [iMessage.groupKeyId] : receivers.map((one) => saltKeyId(key, keyId, one))),
      );
    }
    this.recoveredKeys.push({ label: describeKey(ids[0]), frame, how, isPublic });
    return ids.map((id) => ({ name: keyNameOf(keyId), id, key, recovered: { frame, frames } }));
  }
}
