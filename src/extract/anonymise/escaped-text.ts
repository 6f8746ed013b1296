/** Bytes seen as text with their escapes undone, which can be changed in place without changing their length. */

const ESCAPE =
  /%([\da-f]{2})|&#x([\da-f]{1,4});|&#(\d{1,3});|&(amp|lt|gt|quot|apos);|\\u00([\da-f]{2})|\\(\/)/gi;
const ENTITIES: Readonly<Partial<Record<string, string>>> = {
  amp: "&",
  lt: "<",
  gt: ">",
  quot: '"',
  apos: "'",
};
const BASE64_DIGIT = /[\w+/-]/g;

function meaningOf([, percent, hex, decimal, entity, json, slash]: RegExpMatchArray): string {
  const digits = percent ?? hex ?? json;
  if (digits === undefined && decimal === undefined)
    return slash ?? ENTITIES[entity?.toLowerCase() ?? ""] ?? "?";
  return String.fromCharCode(Math.min(digits === undefined ? Number(decimal) : parseInt(digits, 16), 0xff));
}

/** Another character in the notation of an escape, and as wide. Undefined where it does not fit. */
function escapedLike(escape: string, character: string): string | undefined {
  const [, lead = "", digits = "", tail = ""] = /^(%|&#x|&#|\\u00)(\w+)(;?)$/i.exec(escape) ?? [];
  const code = character.charCodeAt(0).toString(lead === "&#" ? 10 : 16);
  return code.length <= digits.length
    ? lead + code.toUpperCase().padStart(digits.length, "0") + tail
    : undefined;
}

export class EscapedText {
  /** One character for each octet or escape. */
  readonly text: string;
  /** Where each character begins in the bytes, and where the last one ends. */
  private readonly offsets: number[] = [];

  constructor(bytes: Buffer) {
    const raw = bytes.toString("latin1");
    let text = "";
    let done = 0;
    const copyUpTo = (end: number): void => {
      text += raw.slice(done, end);
      while (done <= end) this.offsets.push(done++);
    };
    for (const escape of raw.matchAll(ESCAPE)) {
      copyUpTo(escape.index);
      text += meaningOf(escape);
      done = escape.index + escape[0].length;
    }
    copyUpTo(raw.length);
    this.text = text;
  }

  /** `target` is laid out as the bytes were. Only characters that differ are written. */
  write(target: Buffer, at: number, replacement: string): void {
    for (let index = 0; index < replacement.length; index++) {
      const character = replacement.charAt(index);
      const [start = 0, end = 0] = [this.offsets[at + index], this.offsets[at + index + 1]];
      if (character === this.text[at + index]) continue;
      const written =
        end - start === 1 ? character : escapedLike(target.toString("latin1", start, end), character);
      if (written !== undefined) target.write(written, start, "latin1");
    }
  }

  /** Puts other octets, as many as before, in place of the base64 from `start` to `end`. Line breaks stay. */
  writeBase64(target: Buffer, octets: Buffer, start = 0, end = this.text.length): void {
    this.write(target, start, base64Like(this.text.slice(start, end), octets));
  }
}

export function base64Like(model: string, octets: Buffer, isUrlSafe = /[-_]/.test(model)): string {
  const digits = octets.toString(isUrlSafe ? "base64url" : "base64").replace(/=+$/, "");
  let next = 0;
  return model.replace(BASE64_DIGIT, (old) => digits[next++] ?? old);
}
