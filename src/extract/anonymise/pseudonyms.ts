/**
 * Stand-ins of the same length and shape as what they replace, so that every length in a message stays as true,
 * or as wrong, as it was.
 *
 * Each word has one stand-in, and no two words share one. So equal values stay equal, different ones stay
 * different, and two that differed in one word or in letter case still do.
 */
import { createHash } from "node:crypto";

/** Octets above ASCII count as letters, so a name in any script is one word. */
export const WORD = /[a-z\d\x80-\xff]+/gi;

const DIGITS = "0123456789";
const HEX_LETTERS = "abcdef";
const LETTERS = "abcdefghijklmnopqrstuvwxyz";
/** The last free word of one character may be the word itself. */
const TRIES_FOR_ANOTHER = 200;
/** There are more one-octet words above ASCII than there are letters. */
const TRIES_FOR_A_FREE_ONE = 2000;
const FILLER_WORD_BYTES = 16;

function isHex(word: string): boolean {
  return /^[\da-f]+$/.test(word);
}

function inCaseOf(model: string, text: string): string {
  return text.replace(/[a-z]/g, (letter, at: number) =>
    /[A-Z]/.test(model.charAt(at)) ? letter.toUpperCase() : letter,
  );
}

function numbersAsLongAs(number: string, radix: number, most: number): [least: number, most: number] {
  return [Math.max(1, radix ** (number.length - 1)), Math.min(most, radix ** number.length - 1)];
}

export class Pseudonyms {
  private readonly chosen = new Map<string, string>();
  private readonly taken = new Set<string>();

  /** Whoever knows `seed` can test a guess at a replaced value. */
  constructor(private readonly seed: Buffer) {}

  /** Octets that look random. The same octets always get the same ones. */
  noise(original: Buffer | string, length = original.length): Buffer {
    if (length === 0) return Buffer.alloc(0);
    return createHash("shake256", { outputLength: length }).update(this.seed).update(original).digest();
  }

  /** Letters in place of any content. They repeat, so that they can be told from real content at a glance. */
  filler(original: Buffer): Buffer {
    const letters = this.noise(original, FILLER_WORD_BYTES).map((octet) =>
      LETTERS.charCodeAt(octet % LETTERS.length),
    );
    return Buffer.alloc(original.length, letters);
  }

  /** A digit stays a digit, and hex stays hex. The text has one character for each octet. */
  words(text: string): string {
    return text.replace(WORD, (word) => {
      const lower = word.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
      const letters = isHex(lower) ? HEX_LETTERS : LETTERS;
      const standIn = this.choose("word", lower, (random) => {
        const drawn = lower.replace(/[^]/g, (old, at: number) => {
          const alphabet = DIGITS.includes(old) ? DIGITS : letters;
          return alphabet.charAt(random.readUInt16BE(2 * at) % alphabet.length);
        });
        return isHex(drawn) === isHex(lower) ? drawn : undefined;
      });
      return inCaseOf(word, standIn);
    });
  }

  /** Addresses that name no host stay, and so does what makes one multicast. */
  ipv4(address: string): string {
    if (/^(?:0|127|255)\./.test(address)) return address;
    const octets = address.split(".").map((octet, index) => {
      if (index > 0) return octet === "0" ? octet : this.number(`octet ${index}`, octet, 10, 254);
      return Number(octet) > 223 ? octet : this.number("first octet", octet, 10, 223, [127]);
    });
    return octets.join(".");
  }

  /** Zeros stay, so that every spelling of an address gets a spelling of the same stand-in. The first group stays too. */
  ipv6(address: string): string {
    if (address.startsWith("::")) return address;
    const isUpperCase = /[A-F]/.test(address);
    const mapped = address
      .toLowerCase()
      .replace(/(?<=:0*)[1-9a-f][\da-f]*(?![\da-f.])/g, (group) => this.number("group", group, 16, 0xffff));
    return isUpperCase ? mapped.toUpperCase() : mapped;
  }

  private number(space: string, digits: string, radix: number, most: number, barred: number[] = []): string {
    const [from, to] = numbersAsLongAs(digits, radix, most);
    if (parseInt(digits, radix) > to) return digits;
    return this.choose(space, digits, (random) => {
      const number = from + (random.readUInt32BE() % (to - from + 1));
      return barred.includes(number) ? undefined : number.toString(radix);
    });
  }

  private choose(space: string, original: string, draw: (random: Buffer) => string | undefined): string {
    const key = `${space} ${original}`;
    for (let tries = 0; ; tries++) {
      const known = this.chosen.get(key);
      if (known !== undefined) return known;
      const drawn = draw(this.noise(`${tries} ${key}`, 4 + 2 * original.length));
      if (drawn === undefined || (this.taken.has(`${space} ${drawn}`) && tries < TRIES_FOR_A_FREE_ONE))
        continue;
      if (drawn === original && tries < TRIES_FOR_ANOTHER) continue;
      this.taken.add(`${space} ${drawn}`);
      this.chosen.set(key, drawn);
    }
  }
}
