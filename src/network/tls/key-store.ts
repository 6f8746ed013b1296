import type { KeyLogEntry, TlsSecrets } from "../secrets.js";
import { parseKeyLogLine } from "./key-log.js";

/** A secret, and the frames of an earlier connection that it was learnt from. */
export interface SessionSecret {
  readonly secret: Buffer;
  readonly frames?: readonly number[];
}

/** Lines that differ for one label and random are all tried, up to this many. */
const MOST_RIVAL_LINES = 4;

/** The TLS secrets of one recording: those that were given, and those of sessions that may be resumed. */
export class TlsKeyStore {
  readonly rsaKeys: TlsSecrets["rsaKeys"];
  readonly psks: TlsSecrets["psks"];
  private readonly lines = new Map<string, Buffer[]>();
  private readonly loggedIds = new Set<string>();
  private readonly sessions = new Map<string, SessionSecret>();

  constructor(secrets?: TlsSecrets) {
    this.rsaKeys = secrets?.rsaKeys ?? [];
    this.psks = secrets?.psks ?? [];
    for (const entry of secrets?.keyLog ?? []) this.add(entry);
  }

  /** Lines that are not key log entries are passed over. */
  addKeyLog(text: string): void {
    for (const line of text.split(/[\r\n]/)) {
      const entry = parseKeyLogLine(line);
      if (entry) this.add(entry);
    }
  }

  get hasKeyLog(): boolean {
    return this.loggedIds.size > 0;
  }

  mentions(clientRandom: Buffer): boolean {
    return this.loggedIds.has(clientRandom.toString("hex"));
  }

  logged(label: string, id: Buffer): readonly Buffer[] {
    return this.lines.get(`${label} ${id.toString("hex")}`) ?? [];
  }

  /** `handle` is a session id or a ticket. */
  remember(handle: Buffer | undefined, session: SessionSecret): void {
    if (handle?.length) this.sessions.set(handle.toString("latin1"), session);
  }

  recall(handle: Buffer | undefined): SessionSecret[] {
    const session = handle && this.sessions.get(handle.toString("latin1"));
    return session ? [session] : [];
  }

  private add({ label, id, secret }: KeyLogEntry): void {
    const rivals = this.lines.get(`${label} ${id}`) ?? [];
    if (rivals.length >= MOST_RIVAL_LINES || rivals.some((rival) => rival.equals(secret))) return;
    this.lines.set(`${label} ${id}`, [...rivals, secret]);
    this.loggedIds.add(id);
  }
}
