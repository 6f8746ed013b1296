/**
 * Finds the keys and the sequence number that open one direction's next record.
 *
 * Neither is on the wire. While nothing is lost there is one choice of each. After a record that failed, or
 * bytes that are missing, every number that the loss allows is tried, and so are keys that a lost message may
 * have brought in. Trials are rationed, so that a wrong key or a ruined stream soon costs nothing.
 */
import type { Plaintext, RecordCipher } from "./record-ciphers.js";
import type { TlsRecord } from "./record-framer.js";

export interface TrafficKeys {
  readonly cipher: RecordCipher;
  /** TLS 1.3 handshake keys give way to the application keys that are offered with them. */
  readonly phase: "handshake" | "application";
  /** The sequence number of the first record that can hold application data. */
  readonly firstData: number;
  /** The keys that follow a KeyUpdate. */
  readonly updated?: () => TrafficKeys;
  /** Called when these keys first open a record. */
  readonly onProof?: () => void;
}

export interface Opened extends Plaintext {
  /** The sequence number shows that application records before this one were not read. */
  readonly followsLoss: boolean;
  readonly phase: TrafficKeys["phase"];
}

interface Epoch {
  readonly keys: TrafficKeys;
  next: number;
  /** Keys that can only be in use if a KeyUpdate was missed. */
  readonly isGuess?: true;
}

const SHORTEST_RECORD_BYTES = 21;
const ASSUMED_LOST_RECORDS = 4096;
const MOST_FAILURES_IN_A_ROW = 32;
const MOST_SPARE_TRIALS = 40_000;
const TRIALS_EARNED_BY_A_RECORD = 16;

export class RecordOpener {
  private epochs: Epoch[] = [];
  private failures = 0;
  private lostRecords = 0;
  private spareTrials = MOST_SPARE_TRIALS;

  /** Whether it is still worth trying a record. */
  get isWilling(): boolean {
    return this.epochs.length > 0 && this.failures < MOST_FAILURES_IN_A_ROW && this.spareTrials > 0;
  }

  get hasApplicationKeys(): boolean {
    return this.epochs.some(({ keys }) => keys.phase === "application");
  }

  /** The sender has changed keys, to one of these. */
  use(choices: readonly TrafficKeys[]): void {
    this.epochs = choices.map((keys) => ({ keys, next: 0 }));
    this.failures = 0;
  }

  /** The sender will change to one of these. */
  expect(choices: readonly TrafficKeys[]): void {
    this.epochs.push(...choices.map((keys) => ({ keys, next: 0 })));
  }

  finishHandshake(): void {
    this.epochs = this.epochs.filter(({ keys }) => keys.phase === "application");
  }

  updateKeys(): void {
    this.use(this.epochs.flatMap(({ keys }) => keys.updated?.() ?? []));
  }

  /** Records may have been sent in bytes that were not read. */
  allowForLoss(bytes: number | undefined): void {
    this.lostRecords +=
      bytes === undefined ? ASSUMED_LOST_RECORDS : Math.ceil(bytes / SHORTEST_RECORD_BYTES) + 1;
  }

  open(record: TlsRecord): Opened | undefined {
    if (!this.isWilling) return undefined;
    const opened = this.tryAt(record, this.epochs, this.failures) ?? this.search(record);
    if (!opened) this.failures++;
    return opened;
  }

  private search(record: TlsRecord): Opened | undefined {
    const mostSkipped = this.failures + this.lostRecords;
    if (mostSkipped === 0) return undefined;
    const guesses = this.epochs.flatMap(({ keys, next }): Epoch[] =>
      keys.updated && next > 0 ? [{ keys: keys.updated(), next: 0, isGuess: true }] : [],
    );
    const epochs = [...this.epochs, ...guesses];
    for (let skipped = 0; skipped <= mostSkipped && this.spareTrials > 0; skipped++) {
      const opened = this.tryAt(record, epochs, skipped);
      if (opened) return opened;
    }
    return undefined;
  }

  private tryAt(record: TlsRecord, epochs: readonly Epoch[], skipped: number): Opened | undefined {
    for (const epoch of epochs) {
      const sequence = epoch.next + skipped;
      const plaintext = epoch.keys.cipher(record, sequence);
      if (plaintext) return this.accept(epoch, sequence, plaintext);
      this.spareTrials--;
    }
    return undefined;
  }

  private accept(epoch: Epoch, sequence: number, { type, bytes }: Plaintext): Opened {
    const { phase, firstData, onProof } = epoch.keys;
    const hasSkipped =
      sequence > Math.max(epoch.next, firstData) || (epoch.next === 0 && epoch.isGuess === true);
    if (epoch.next === 0) {
      const later = this.epochs.filter(({ keys }) => phase === "handshake" && keys.phase === "application");
      this.epochs = [epoch, ...later];
      onProof?.();
    }
    epoch.next = sequence + 1;
    this.failures = 0;
    this.lostRecords = 0;
    this.spareTrials = Math.min(MOST_SPARE_TRIALS, this.spareTrials + TRIALS_EARNED_BY_A_RECORD);
    return { type, bytes, phase, followsLoss: phase === "application" && hasSkipped };
  }
}
