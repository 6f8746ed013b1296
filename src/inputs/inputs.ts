/** What users tell us besides the capture, after reading. */
import type { EspKey, TlsSecrets } from "../network/secrets.js";
import type { KmsMaterial, McKey } from "../protocols/protection/keyring.js";
import type { Usim } from "../protocols/sign-in/aka.js";

export interface Pixit {
  /** By the name as the rules declare it. */
  readonly values: ReadonlyMap<string, string>;
  /** Milliseconds, by the name as the rules declare it; only those that the file sets. */
  readonly timersMs: ReadonlyMap<string, number>;
  readonly draft: boolean;
}

/** The names that a PIXIT file may use. They come from the rules. */
export interface PixitVocabulary {
  readonly parameters: readonly {
    readonly name: string;
    readonly aliases: readonly string[];
    readonly kind: "uri" | "text" | "boolean" | "secret";
  }[];
  readonly timers: readonly string[];
}

export interface Observation {
  readonly test: string;
  readonly step: string;
  readonly verdict: "pass" | "fail";
  readonly note?: string;
  readonly operator?: string;
  /** 1 for a capture's first run of that test. */
  readonly run?: number | "all";
  readonly capture?: string;
  /** File and line, for messages. */
  readonly place: string;
  readonly file?: string;
  /** The names of the captures that its file serves. Without it, the file serves all. */
  readonly scope?: ReadonlySet<string>;
}

/** Accepts a finding. It names runs as an observation does. */
export interface Waiver {
  readonly test: string;
  readonly capture?: string | undefined;
  readonly run?: string | undefined;
  readonly step: string;
  /** The finding's path or, where it has none, its code. */
  readonly finding: string;
  readonly accepts?: string | undefined;
  readonly by: string;
  readonly date: string;
  readonly reason: string;
  readonly expires?: string | undefined;
  readonly place: string;
}

export interface Keys {
  readonly keys: readonly McKey[];
  readonly kms: readonly KmsMaterial[];
  readonly usims: readonly Usim[];
  readonly esp: readonly EspKey[];
  readonly tls: Omit<TlsSecrets, "keyLog">;
}

/** A file's content, with what was odd about it. Each warning names the file and line. */
export interface Read<Content> {
  readonly content: Content;
  readonly warnings: readonly string[];
}
