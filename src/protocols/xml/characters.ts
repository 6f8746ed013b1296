/** XML bytes as a string, with a way back from a place in the string to the bytes. */
import { isAscii, isUtf8 } from "node:buffer";
import type { Span } from "../field.js";
import { bytesOf, derived, latin1Of, slice, textOf } from "../spans.js";

export interface Characters {
  readonly text: string;
  /** Lies in the bytes as sent, unless they had to be transcoded to UTF-8. */
  readonly spanOf: (from: number, to: number) => Span;
  /** The bytes are not text in the document's encoding. */
  readonly misencoded: boolean;
}

const DECLARATION_OCTETS = 200;

/** XML 1.0 appendix F. Text that can be read as ASCII is not UTF-16, whatever it declares. */
function foreignEncoding(span: Span): string | undefined {
  const head = latin1Of(slice(span, 0, DECLARATION_OCTETS));
  if (head.startsWith("\xff\xfe") || head.startsWith("<\0?\0")) return "utf-16le";
  if (head.startsWith("\xfe\xff") || head.startsWith("\0<\0?")) return "utf-16be";
  const declared = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w-]+)/.exec(head)?.[1];
  return declared === undefined || /^utf/i.test(declared) || isAscii(bytesOf(span)) ? undefined : declared;
}

function transcoded(span: Span, encoding: string): Span | undefined {
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytesOf(span));
    return derived(`transcoded from ${encoding}`, Buffer.from(text), [span]);
  } catch {
    return undefined;
  }
}

/** The offset in octets of each UTF-16 unit, and of the end. */
function octetOffsets(text: string): Uint32Array {
  const offsets = new Uint32Array(text.length + 1);
  let octets = 0;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    const isSurrogate = unit >= 0xd800 && unit <= 0xdfff;
    octets += unit < 0x80 ? 1 : unit < 0x800 || isSurrogate ? 2 : 3;
    offsets[index + 1] = octets;
  }
  return offsets;
}

export function charactersOf(sent: Span): Characters {
  const encoding = foreignEncoding(sent);
  const span = (encoding === undefined ? undefined : transcoded(sent, encoding)) ?? sent;
  const misencoded = !isUtf8(bytesOf(span));
  if (misencoded || isAscii(bytesOf(span))) {
    return { text: latin1Of(span), spanOf: (from, to) => slice(span, from, to), misencoded };
  }
  const text = textOf(span);
  const offsets = octetOffsets(text);
  const octetsAt = (index: number): number => offsets[Math.min(index, text.length)] ?? 0;
  return { text, spanOf: (from, to) => slice(span, octetsAt(from), octetsAt(to)), misencoded };
}
