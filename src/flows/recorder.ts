/** Turns frames into a recording. It can show what it has at any frame, and forget what is no longer needed. */
import type { Frame } from "../capture/frame.js";
import type { FileSummary } from "../capture/read-captures.js";
import { append } from "../common/grouping.js";
import { NetworkDecoder } from "../network/decoder.js";
import { espKeysIn } from "../network/esp/association-table.js";
import type { EspKey, TlsSecrets } from "../network/secrets.js";
import { TlsKeyStore } from "../network/tls/key-store.js";
import type { CaptureNotice, Loss } from "../network/traffic.js";
import { describeUnread, type UnreadCount } from "../network/unread/kinds.js";
import { MessageCollector } from "../protocols/collect/collector.js";
import { createKeyring } from "../protocols/protection/create-keyring.js";
import type { McSecrets } from "../protocols/protection/keyring.js";
import type { Recording } from "./recording.js";

/** The rest of a message whose length is understated would have followed it by then. */
const CONFIRM_SECONDS = 10;

export interface Secrets {
  readonly esp?: readonly EspKey[];
  readonly tls?: TlsSecrets;
  readonly mc?: McSecrets;
}

export class Recorder {
  readonly collector: MessageCollector;
  private readonly network: NetworkDecoder;
  /** Whether secrets came after a frame, which they might have opened. */
  private hadLateSecrets = false;
  /** Set once the last frame has been read. */
  private files: readonly FileSummary[] | undefined;

  constructor(
    private readonly secrets: Secrets,
    private readonly tls = new TlsKeyStore(secrets.tls),
    private readonly embeddedEsp: EspKey[] = [],
  ) {
    this.collector = new MessageCollector(tls, secrets.mc?.usims);
    this.network = new NetworkDecoder(this.collector, secrets.esp);
    this.network.esp.embed(embeddedEsp);
  }

  frame(frame: Frame): void {
    this.network.frame(frame);
  }

  /** Takes lines of a TLS key log, or of a table of ESP keys. */
  readonly keyLog = (text: string): void => {
    const esp = espKeysIn(text);
    this.tls.addKeyLog(text);
    this.network.esp.embed(esp);
    append(this.embeddedEsp, esp);
    this.hadLateSecrets ||= this.network.clock.first !== undefined;
  };

  /** Reports what has waited in vain by now: fragments, TCP holes, and messages for whatever follows them. */
  sweep(): void {
    this.network.sweep();
    this.collector.confirmBefore((this.network.clock.last?.time ?? 0) - CONFIRM_SECONDS);
  }

  /** Call it once, after the last frame. */
  end(files: readonly FileSummary[]): void {
    this.files = files;
    this.network.finish();
    for (const file of files) if (file.cut) this.collector.notice(cutNotice(file));
  }

  /** A recorder for a second reading, if secrets came too late for some traffic. It knows them from the start. */
  forRereading(forgottenLosses: readonly Loss[] = []): Recorder | undefined {
    const isLocked = ({ kind }: Loss): boolean => kind === "encrypted-tls" || kind === "encrypted-esp";
    const gains =
      this.hadLateSecrets && [...forgottenLosses, ...this.collector.collected().losses].some(isLocked);
    return gains ? new Recorder(this.secrets, this.tls, this.embeddedEsp) : undefined;
  }

  /** What has been read so far, or all of it after `end`. */
  async recording(forgotten?: Recording["forgotten"]): Promise<Recording> {
    const { network, secrets, files } = this;
    const pending = files ? undefined : network.pending();
    const collected = this.collector.collected(pending);
    const { first, last, steps: clockSteps } = network.clock;
    const unread = network.unread.contents();
    const isEmpty = collected.messages.length + collected.incomplete.length === 0 && !forgotten?.hasMessages;
    const hasLockedTls = [...(forgotten?.losses ?? []), ...collected.losses].some(
      ({ kind }) => kind === "encrypted-tls",
    );
    return {
      ...collected,
      notices: [...collected.notices, ...(isEmpty && unread.length > 0 ? [noMessagesNotice(unread)] : [])],
      unread,
      first,
      last,
      clockSteps,
      userId: secrets.mc?.userId,
      files: (files ?? []).map(({ path, size, sha256, frames, holdsSecrets }) => ({
        path,
        size,
        sha256,
        frames,
        holdsSecrets,
      })),
      ...(pending && { waitingConnections: pending.waitingConnections }),
      ...(forgotten && { forgotten }),
      keyring: await createKeyring(secrets.mc, collected.messages, hasLockedTls),
    };
  }
}

function noMessagesNotice(unread: readonly UnreadCount[]): CaptureNotice {
  const detail = `No message was read. The capture holds ${describeUnread(unread)}; capture on the interface that the UE's signalling passes.`;
  return { kind: "no-messages", frames: [], detail };
}

function cutNotice({ name, lastFrame }: FileSummary): CaptureNotice {
  const read = lastFrame === 0 ? "before its first frame" : `and was read up to frame ${lastFrame}`;
  return {
    kind: "file-cut",
    frames: lastFrame === 0 ? [] : [lastFrame],
    detail: `${name} is cut short in the middle of a record, ${read}.`,
  };
}
