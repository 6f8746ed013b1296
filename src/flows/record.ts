import { type FileSummary, type ReadOptions, readCaptures } from "../capture/read-captures.js";
import { NetworkDecoder } from "../network/decoder.js";
import type { EspKey, TlsSecrets } from "../network/secrets.js";
import { TlsKeyStore } from "../network/tls/key-store.js";
import type { CaptureNotice } from "../network/traffic.js";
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
}

/** Reads one capture, or several as one recording merged by time. */
export async function record(paths: readonly string[], options: RecordOptions = {}): Promise<Recording> {
  const tls = new TlsKeyStore(options.tls);
  const pass = await readOnce(paths, tls, options);
  // The key store now holds the secrets of the whole recording.
  const { traffic } = gainsFromRereading(pass)
    ? await readOnce(paths, tls, { ...options, digest: false })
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

async function readOnce(paths: readonly string[], tls: TlsKeyStore, options: RecordOptions): Promise<Pass> {
  const collector = new MessageCollector(tls, options.mc?.usims);
  const network = new NetworkDecoder(collector, options.esp);
  let hadLateSecrets = false;
  const keyLog = (text: string): void => {
    tls.addKeyLog(text);
    hadLateSecrets ||= network.clock.first !== undefined;
  };
  const files = await readCaptures(paths, { frame: network.frame.bind(network), keyLog }, options);
  network.finish();
  for (const file of files) if (file.cut) collector.notice(cutNotice(file));
  const { first, last, steps: clockSteps } = network.clock;
  return { files, traffic: { ...collector.finish(), first, last, clockSteps }, hadLateSecrets };
}

function gainsFromRereading({ files, traffic, hadLateSecrets }: Pass): boolean {
  return hadLateSecrets && files.every(({ rereadable }) => rereadable) && hasLockedTls(traffic);
}

function hasLockedTls({ losses }: Pass["traffic"]): boolean {
  return losses.some(({ kind }) => kind === "encrypted-tls");
}

function cutNotice({ name, lastFrame }: FileSummary): CaptureNotice {
  const read = lastFrame === 0 ? "before its first frame" : `and was read up to frame ${lastFrame}`;
  return {
    kind: "file-cut",
    frames: lastFrame === 0 ? [] : [lastFrame],
    detail: `${name} is cut short in the middle of a record, ${read}.`,
  };
}
