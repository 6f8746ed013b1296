import { type FileSummary, type ReadOptions, readCaptures } from "../capture/read-captures.js";
import { append } from "../common/grouping.js";
import { NetworkDecoder } from "../network/decoder.js";
import { espKeysIn } from "../network/esp/association-table.js";
import type { EspKey, TlsSecrets } from "../network/secrets.js";
import { TlsKeyStore } from "../network/tls/key-store.js";
import type { CaptureNotice } from "../network/traffic.js";
import { describeUnread, type UnreadCount } from "../network/unread/kinds.js";
import { MessageCollector } from "../protocols/collector.js";
import { createKeyring } from "../protocols/protection/create-keyring.js";
import type { McSecrets } from "../protocols/protection/keyring.js";
import type { Recording } from "./recording.js";

export interface RecordOptions extends ReadOptions {
  readonly esp?: readonly EspKey[];
  readonly tls?: TlsSecrets;
  readonly mc?: McSecrets;
}

interface Pass {
  readonly files: readonly FileSummary[];
  readonly traffic: Omit<Recording, "files" | "keyring">;
  /** Whether a secrets block came after a frame, which it might have opened. */
  readonly hadLateSecrets: boolean;
  readonly embeddedEsp: readonly EspKey[];
}

/** Reads one capture, or several as one recording merged by time. */
export async function record(paths: readonly string[], options: RecordOptions = {}): Promise<Recording> {
  const tls = new TlsKeyStore(options.tls);
  const pass = await readOnce(paths, tls, options);
  // The key store now holds the secrets of the whole recording.
  const { traffic } = gainsFromRereading(pass)
    ? await readOnce(paths, tls, { ...options, digest: false }, pass.embeddedEsp)
    : pass;
  return {
    ...traffic,
    userId: options.mc?.userId,
    files: pass.files.map(({ path, size, sha256, frames, holdsSecrets }) => ({
      path,
      size,
      sha256,
      frames,
      holdsSecrets,
    })),
    keyring: await createKeyring(options.mc, traffic.messages, hasLockedTls(traffic)),
  };
}

async function readOnce(
  paths: readonly string[],
  tls: TlsKeyStore,
  options: RecordOptions,
  knownEsp: readonly EspKey[] = [],
): Promise<Pass> {
  const collector = new MessageCollector(tls, options.mc?.usims);
  const network = new NetworkDecoder(collector, options.esp);
  network.esp.embed(knownEsp);
  const embeddedEsp: EspKey[] = [];
  let hadLateSecrets = false;
  const keyLog = (text: string): void => {
    const esp = espKeysIn(text);
    tls.addKeyLog(text);
    network.esp.embed(esp);
    append(embeddedEsp, esp);
    hadLateSecrets ||= network.clock.first !== undefined;
  };
  const files = await readCaptures(paths, { frame: network.frame.bind(network), keyLog }, options);
  network.finish();
  for (const file of files) if (file.cut) collector.notice(cutNotice(file));
  const { first, last, steps: clockSteps } = network.clock;
  const collected = collector.finish();
  const unread = network.unread.contents();
  const isEmpty = collected.messages.length + collected.incomplete.length === 0 && unread.length > 0;
  const notices = [...collected.notices, ...(isEmpty ? [noMessagesNotice(unread)] : [])];
  return {
    files,
    traffic: { ...collected, notices, unread, first, last, clockSteps },
    hadLateSecrets,
    embeddedEsp,
  };
}

function gainsFromRereading({ files, traffic, hadLateSecrets }: Pass): boolean {
  const isLocked = traffic.losses.some(({ kind }) => kind === "encrypted-tls" || kind === "encrypted-esp");
  return hadLateSecrets && isLocked && files.every(({ rereadable }) => rereadable);
}

function hasLockedTls({ losses }: Pass["traffic"]): boolean {
  return losses.some(({ kind }) => kind === "encrypted-tls");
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
