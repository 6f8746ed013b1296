/** Learns a run's private values, and then replaces them in any text, wherever else they stand too. */
import { isIPv4, isIPv6 } from "node:net";
import type { RuleSet } from "../../rules/model.js";
import { base64Like, EscapedText } from "./escaped-text.js";
import { type Kind, type PrivateRange, privateRanges } from "./private-text.js";
import { type Pseudonyms, WORD } from "./pseudonyms.js";

/** A shorter value is replaced only where its place shows what it is, since it may be a word of a protocol too. */
const SHORTEST_SOUGHT = 5;
/** From this length on, a value is no accident even inside a longer word. */
export const SHORTEST_INSIDE_WORDS = 8;
/** Of longer content only the start is sought elsewhere. */
const LONGEST_SOUGHT = 200;

const IPV4 = /(?<![\d.])\d{1,3}(?:\.\d{1,3}){3}(?!\.?\d)/g;
const IPV6 = /(?<![\w:])[\da-f]{0,4}(?::[\da-f]{0,4}){2,7}(?:\.\d+){0,3}(?![\w:])/gi;
/** The groups are its version and its variant. */
const UUID = /[\da-f]{8}-[\da-f]{4}-([\da-f])[\da-f]{3}-([\da-f])[\da-f]{3}-[\da-f]{12}/dgi;
const WEB_TOKEN = /(?<![\w-])(eyJ[\w-]{8,})\.([\w-]{8,})\.([\w.-]*)/g;
const PRIVATE_CLAIM =
  /"(?:sub|jti|\w*name|email|phone_number|mc\w+_id)"\s*:\s*"(?:sips?:|tel:|urn:uuid:)?([^"]*)"/dg;
const BASE64 = /[\w+/-]{12,}/g;
/** In a template or a pattern of the rules. */
const LABELS_BEFORE_DOMAIN = /(?<![a-z-])(?:[a-z-]+\\?\.)+(?=\{|\.\*)/g;
/** Replaced when content is sealed again, and not as text. */
const SEALED = /CipherValue[^<>]*>[^<]*|sip:[^;<>"@]+;iv=[^<>"@]+/gi;

function latin1(text: string): string {
  return Buffer.from(text).toString("latin1");
}

/** Undefined where a token's payload is no JSON. */
function claimsOf(
  payload: string,
): { json: Buffer; escaped: EscapedText; ranges: PrivateRange[] } | undefined {
  const json = Buffer.from(payload, "base64url");
  const escaped = new EscapedText(json);
  if (!/^\s*\{\s*"[^]*\}\s*$/.test(escaped.text)) return undefined;
  const ranges = Array.from(escaped.text.matchAll(PRIVATE_CLAIM), ({ indices }): PrivateRange => {
    const [start, end] = indices?.[1] ?? [0, 0];
    return { kind: "identities", start, end };
  });
  return { json, escaped, ranges };
}

/** Finds a value in lower-case text. */
export function* placesOf(value: string, text: string): Generator<number> {
  const isEdge = (at: number, inner: number): boolean => {
    const joins = /\d/.test(text.charAt(inner)) ? /\d/ : /$^/;
    return !(value.length < SHORTEST_INSIDE_WORDS ? /[a-z\d]/ : joins).test(text.charAt(at) || " ");
  };
  for (let at = text.indexOf(value); at >= 0; at = text.indexOf(value, at + 1)) {
    if (isEdge(at - 1, at) && isEdge(at + value.length, at + value.length - 1)) yield at;
  }
}

/** Only ASCII, so that every character keeps its place and its octet. */
export function lowerCase(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

export class Replacer {
  /** In lower case, with one character for each octet. */
  readonly values = new Map<string, Kind>();
  private readonly sought = new Set<string>();
  private readonly computed = new Map<string, string>();

  /** Every text of the rules, in lower case. What stands there is no one's secret. */
  private readonly ruleTexts = new Set<string>();
  private readonly allRuleText: string;
  /** The words that rows put before a domain, such as "kms". They stay, where a domain follows. */
  private readonly hostLabels: ReadonlySet<string>;

  constructor(
    readonly pseudonyms: Pseudonyms,
    rules: RuleSet,
  ) {
    JSON.stringify(rules, (name, value: unknown) => {
      if (typeof value === "string" && name !== "example") this.ruleTexts.add(lowerCase(value));
      return value;
    });
    this.allRuleText = [...this.ruleTexts].join("\n");
    this.hostLabels = new Set(this.allRuleText.match(LABELS_BEFORE_DOMAIN)?.join().match(WORD));
  }

  /** The values that must be found nowhere afterwards. */
  get distinctive(): string[] {
    return [...this.sought];
  }

  /** Whether a row asks for this very text. */
  isInRules(text: string): boolean {
    return this.ruleTexts.has(lowerCase(text));
  }

  learnValue(text: string, kind: Kind): void {
    const value = lowerCase(text.trim().slice(0, LONGEST_SOUGHT));
    if (this.values.has(value) || !/[a-z\d\x80-\xff]/.test(value)) return;
    this.values.set(value, kind);
    const isCommon = !/[.@]/.test(value) && !placesOf(value, this.allRuleText).next().done;
    if (kind === "values given with --hide" || (value.length >= SHORTEST_SOUGHT && !isCommon))
      this.sought.add(value);
  }

  learn(whole: string): void {
    const text = whole.replace(SEALED, " ");
    for (const { kind, start, end } of privateRanges(text)) this.learnValue(text.slice(start, end), kind);
    for (const [address] of [...text.matchAll(IPV4), ...text.matchAll(IPV6)]) {
      if (this.address(address) !== address) this.learnValue(address, "IP addresses");
    }
    for (const [, , payload = "", signature = ""] of text.matchAll(WEB_TOKEN)) {
      const { escaped, ranges = [] } = claimsOf(payload) ?? {};
      const json = escaped?.text ?? "";
      for (const part of [payload, signature]) this.learnValue(part, "tokens and passwords");
      this.learn(json);
      for (const { kind, start, end } of ranges) this.learnValue(json.slice(start, end), kind);
    }
  }

  /** For a value that follows from others, such as a file's hash. Both are as long. */
  setComputed(original: string, replacement: string): void {
    if (original !== replacement) this.computed.set(original, replacement);
  }

  /** Takes a value as the PIXIT or a decoded field gives it. */
  value(value: string): string {
    const bytes = Buffer.from(value);
    const escaped = new EscapedText(bytes);
    escaped.write(bytes, 0, this.replace(escaped.text, this.values.has(lowerCase(latin1(value)))));
    return bytes.toString();
  }

  address(address: string): string {
    if (isIPv4(address)) return this.pseudonyms.ipv4(address);
    return isIPv6(address)
      ? this.pseudonyms.ipv6(address).replace(IPV4, (end) => this.address(end))
      : address;
  }

  /** With `isPrivate` every word is replaced. The result is as long as the text. */
  replace(whole: string, isPrivate = false, known: readonly PrivateRange[] = []): string {
    const text = whole.replace(SEALED, (sealed) => " ".repeat(sealed.length));
    const marks = new Uint8Array(text.length).fill(Number(isPrivate));
    const lower = lowerCase(text);
    for (const { start, end } of [...known, ...privateRanges(text)]) marks.fill(1, start, end);
    for (const value of this.sought)
      for (const at of placesOf(value, lower)) marks.fill(1, at, at + value.length);

    const result = Buffer.from(whole, "latin1");
    const put = (at: number, replacement: string): void => void result.write(replacement, at, "latin1");
    for (const { 0: word, index } of text.matchAll(WORD)) {
      if (this.hostLabels.has(lowerCase(word)) && /^[\w-]+\.\w/.test(text.slice(index, index + 64))) continue;
      if (marks.subarray(index, index + word.length).includes(1)) put(index, this.pseudonyms.words(word));
    }
    for (const { 0: run, index } of text.matchAll(BASE64)) {
      const decoded = Buffer.from(run, "base64").toString("latin1");
      if (this.holdsValue(decoded)) put(index, base64Like(run, Buffer.from(this.replace(decoded), "latin1")));
    }
    for (const { 0: address, index } of [...text.matchAll(IPV4), ...text.matchAll(IPV6)]) {
      if (isIPv4(address) || isIPv6(address)) put(index, this.address(address));
    }
    for (const { indices = [] } of text.matchAll(UUID))
      for (const [at] of indices.slice(1).filter((one) => one !== undefined)) put(at, text.charAt(at));
    for (const token of text.matchAll(WEB_TOKEN)) put(token.index, this.webToken(token));
    for (const [original, replacement] of this.computed) {
      for (let at = text.indexOf(original); at >= 0; at = text.indexOf(original, at + 1))
        put(at, replacement);
    }
    return result.toString("latin1");
  }

  private holdsValue(text: string): boolean {
    const lower = lowerCase(text);
    return this.distinctive.some((value) => !placesOf(value, lower).next().done);
  }

  /** Rows read a token's claims, so they stay readable. Its signature no longer verifies. */
  private webToken([, header = "", payload = "", signature = ""]: RegExpMatchArray): string {
    const claims = claimsOf(payload);
    if (!claims) return `eyJ${this.pseudonyms.words(`${header.slice(3)}.${payload}.${signature}`)}`;
    const { json, escaped, ranges } = claims;
    escaped.write(json, 0, this.replace(escaped.text, false, ranges));
    return `${header}.${base64Like(payload, json, true)}.${this.pseudonyms.words(signature)}`;
  }
}
