/**
 * Chooses keys for protected content, and words the outcome.
 *
 * Where no key is meant for an id, any other is tried, because a wrong one cannot pass the tag. But content has
 * `failed` only under a key that is meant for its id: the judge may fail a phone on that word.
 */
import type { Protection } from "../field.js";
import { deriveXmlKey, saltKeyId, type XmlKeyUse } from "./derivation.js";
import { describeKey, keyNameOf, purposeOf } from "./key-id.js";
import type { McKey } from "./keyring.js";

export interface HeldKey extends McKey {
  /** Set for a key that a MIKEY-SAKKE message in the capture gave up. */
  readonly recovered?: { readonly frame: number; readonly frames: readonly number[] };
}

/** The keys that travel in the capture itself. */
export interface CarriedKeys {
  /** The recovered keys that may have this id; without an id, the CSKs. */
  recover(keyId: string | undefined): Iterable<HeldKey>;
  /** Where an I_MESSAGE carries this key: a sentence on its frame, and on what would recover the key. */
  advice(keyId: string): string | undefined;
}

/** A key and the id to derive with. */
export interface Candidate {
  readonly held: HeldKey;
  readonly keyId: string;
}

const USER_ID_PARAMETER = "px_MCData_ID_User_A";

/** The encryption and the integrity key come from the same key and user id, so either one proves the other. */
export const XML_KEYS = "XML keys";

export class KeyTable {
  constructor(
    private readonly given: readonly McKey[],
    /** The MCData IDs that XML keys may be derived with, the likeliest first. */
    private readonly userIds: readonly string[],
    private readonly carried: CarriedKeys,
  ) {}

  /** Every key worth a trial, the likeliest first. Keys are recovered only once the given ones are spent. */
  *candidates(keyId: string | undefined): Generator<Candidate> {
    const { given } = this;
    const meant = given.filter((held) => this.isMeantFor(held, keyId));
    yield* withIds(meant, keyId);
    yield* withIds(this.carried.recover(keyId), keyId);
    // Content that names one key and opens only under another is of no use to its receiver.
    if (keyId !== undefined && meant.some(({ id }) => id === keyId)) return;
    yield* withIds(
      given.filter((held) => !this.isMeantFor(held, keyId)),
      keyId,
    );
  }

  /** The candidates with their XML keys. There are none without the user's id. */
  *xmlKeys(
    use: XmlKeyUse,
    keyId: string | undefined,
  ): Generator<Candidate & { readonly derived: Buffer; readonly userId: string }> {
    if (this.userIds.length === 0) return;
    for (const candidate of this.candidates(keyId)) {
      for (const userId of this.userIds)
        yield {
          ...candidate,
          userId,
          derived: deriveXmlKey(use, candidate.held.key, candidate.keyId, userId),
        };
    }
  }

  /** The key that content with this id ought to open under. */
  meantFor(keyId: string | undefined): Candidate | undefined {
    for (const candidate of this.candidates(keyId)) {
      if (this.isMeantFor(candidate.held, keyId)) return candidate;
    }
    return undefined;
  }

  /** `use` names the derived key, such as "payload key". */
  opened(candidate: Candidate, use: string, how: string): Protection {
    const { held, keyId } = candidate;
    const isStranger = held.id !== undefined && keyNameOf(keyId) !== "GMK" && held.id !== keyId;
    const detail = isStranger ? `${how}; the key was given under the id ${held.id}` : how;
    return outcome("opened", candidate, use, detail);
  }

  failed(candidate: Candidate, use: string, cause: string): Protection {
    return outcome("failed", candidate, use, cause);
  }

  /** `subject` is such as "The payload is encrypted". */
  missing(keyId: string | undefined, subject: string): Protection {
    const advice = keyId === undefined ? undefined : this.carried.advice(keyId);
    const detail = `${subject} with ${describeKey(keyId)}, and that key is missing`;
    return unchecked(keyId, advice === undefined ? `${detail}: give it with --keys` : `${detail}. ${advice}`);
  }

  /** The outcome for XML that no key opened or verified. `failure` is such as "Decryption failed". */
  xmlUnopened(keyId: string | undefined, subject: string, failure: string): Protection {
    const candidate = this.meantFor(keyId);
    if (!candidate) return this.missing(keyId, subject);
    const key = describeKey(candidate.keyId);
    if (this.userIds.length === 0) {
      const need = `the XML keys are derived with the user's MCData ID: give ${USER_ID_PARAMETER} with --pixit`;
      return unchecked(candidate.keyId, `${subject} with ${key}, and ${need}`);
    }
    const causes = `a wrong key, a wrong ${USER_ID_PARAMETER} or damaged content`;
    return this.failed(candidate, XML_KEYS, `${failure} under ${key}: ${causes}`);
  }

  private isMeantFor(held: HeldKey, keyId: string | undefined): boolean {
    if (keyId === undefined || held.id === undefined) {
      return held.name.toUpperCase() === keyNameOf(keyId).toUpperCase();
    }
    if (held.id === keyId) return true;
    const { key, id } = held;
    return purposeOf(keyId) === "GMK" && this.userIds.some((userId) => saltKeyId(key, id, userId) === keyId);
  }
}

/** Content that could not be put to the test. */
export function unchecked(keyId: string | undefined, detail: string): Protection {
  return { state: "no-key", keyName: keyNameOf(keyId), ...(keyId !== undefined && { keyId }), detail };
}

function* withIds(keys: Iterable<HeldKey>, wireId: string | undefined): Generator<Candidate> {
  for (const held of keys) {
    const keyId = wireId ?? held.id;
    if (keyId !== undefined) yield { held, keyId };
  }
}

function outcome(
  state: "opened" | "failed",
  { held, keyId }: Candidate,
  use: string,
  detail: string,
): Protection {
  const protection = { state, keyName: held.name, keyId, derivedKey: `${describeKey(keyId)} ${use}`, detail };
  if (!held.recovered) return protection;
  const { frame, frames } = held.recovered;
  return {
    ...protection,
    keyFrames: frames,
    detail: `${detail}; the key was recovered from the MIKEY-SAKKE message in frame ${frame}`,
  };
}
