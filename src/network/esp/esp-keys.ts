/** The transforms to try on a client's ESP: those of the keys given, then those of its registrations. */
import type { EspChallenge, EspKey, EspKeySource } from "../secrets.js";
import type { EspOpening } from "../traffic.js";
import { NULL_TRANSFORMS, transformsOf, type Transform } from "./transforms.js";

export interface Opener {
  readonly transform: Transform;
  readonly opening: EspOpening;
}

/** Several clients may share an address, and the old keys stay in use while new ones are agreed. */
const CHALLENGES_KEPT = 8;

function openersOf(transforms: readonly Transform[], origin: Omit<EspOpening, "cipher">): Opener[] {
  return transforms.map((transform) => ({ transform, opening: { cipher: transform.cipher, ...origin } }));
}

export const NULL_OPENERS = openersOf(NULL_TRANSFORMS, { source: "no-key" });

export class EspKeys {
  private readonly given: { spi: number | undefined; openers: Opener[] }[] = [];
  /** By the client's address, the latest first. */
  private readonly challenges = new Map<string, EspChallenge[]>();

  add(keys: readonly EspKey[], source: EspKeySource): void {
    for (const key of keys)
      this.given.push({ spi: key.spi, openers: openersOf(transformsOf(key), { source }) });
  }

  learn(challenge: EspChallenge): void {
    const earlier = this.challenges.get(challenge.client) ?? [];
    this.challenges.set(challenge.client, [challenge, ...earlier].slice(0, CHALLENGES_KEPT));
  }

  openersFor(spi: number, hosts: readonly string[]): Opener[] {
    const learnt = this.challengesOf(hosts).flatMap(({ keys, frame }) =>
      keys ? openersOf(transformsOf(keys), { source: keys.source, challengeFrame: frame }) : [],
    );
    return [...this.givenFor(spi), ...learnt];
  }

  /** Continues the sentence "A packet from A to B …", with the one thing that would open it. */
  whyUnread(spi: number, hosts: readonly string[]): string {
    const esp = `is encrypted with ESP (SPI 0x${spi.toString(16).padStart(8, "0")})`;
    const [challenge] = this.challengesOf(hosts);
    if (challenge && !challenge.keys) {
      const remedy = "give that card's K, and for Milenage its OP or OPc, under usim in --keys";
      return `${esp}, and the 401 in frame ${challenge.frame} was made for a USIM that is not known; ${remedy}`;
    }
    if (this.givenFor(spi).length > 0) return `${esp}, and no key given with --keys opens it`;
    return challenge
      ? `${esp}, and not under the keys of the 401 in frame ${challenge.frame}; give its key with --keys`
      : `${esp}; capture the registration that sets it up, or give its key with --keys`;
  }

  private givenFor(spi: number): Opener[] {
    return this.given.flatMap((key) => ((key.spi ?? spi) === spi ? key.openers : []));
  }

  private challengesOf(hosts: readonly string[]): EspChallenge[] {
    return hosts.flatMap((host) => this.challenges.get(host) ?? []);
  }
}
