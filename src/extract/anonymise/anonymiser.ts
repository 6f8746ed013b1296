/**
 * Replaces what is private in a run's messages, and leaves every other byte where it is.
 *
 * A message is not encoded again from its fields, which would mend its faults. Each layer of its bytes (decrypted,
 * decoded, joined from chunks) is changed in place, and then put back into the layer around it, from the inside out.
 */
import { createHash } from "node:crypto";
import { groupBy } from "../../common/grouping.js";
import { type ByteSource, type Field, fieldsAt, type Span, walkFields } from "../../protocols/field.js";
import { digestOf } from "../../protocols/fields/inline-credentials.js";
import type { Keyring } from "../../protocols/protection/keyring.js";
import { bytesOf, latin1Of } from "../../protocols/spans.js";
import { answerDigestAgain, testUsimNonce } from "../reseal/digest.js";
import { sealAgain, spoilCiphertexts } from "../reseal/encryption.js";
import { sendMikeyAgain } from "../reseal/mikey.js";
import { signAgain } from "../reseal/signatures.js";
import { ThrowAwayKeys } from "../reseal/throw-away-keys.js";
import { encodeAgain, withCompressedBody } from "./codings.js";
import { EditedBytes, sourcesOf, wholeOf } from "./edited-bytes.js";
import { EscapedText } from "./escaped-text.js";
import { type Region, regionsOf } from "./regions.js";
import type { Replacer } from "./replacer.js";

const FILE_HASHES = ["sha1", "sha256", "sha512", "md5"];

function spellingsOf(digest: Buffer): string[] {
  const hex = digest.toString("hex");
  const spellings = [hex, hex.replace(/..(?!$)/g, "$&:")];
  return [...spellings, ...spellings.map((text) => text.toUpperCase()), digest.toString("base64")];
}

export class Anonymiser {
  readonly keys: ThrowAwayKeys;
  /** The digest of each secret, as fields and the PIXIT show it, and that of its stand-in. */
  readonly secretDigests = new Map<string, string>();
  private readonly edited = new EditedBytes();
  private readonly sources: readonly ByteSource[];
  private readonly fields: readonly Field[];
  private readonly regions: readonly Region[];
  /** In each source, what is not to be searched as text. */
  private readonly setApart: ReadonlyMap<ByteSource, readonly Span[]>;

  /** All that the replacer is to learn from elsewhere, it must have learnt by now. */
  constructor(
    private readonly trees: readonly Field[],
    private readonly keyring: Keyring,
    private readonly replacer: Replacer,
  ) {
    this.keys = new ThrowAwayKeys(keyring, replacer);
    this.sources = sourcesOf(trees);
    // The chunks of a message share the fields of its body.
    this.fields = [...new Set(trees.flatMap((tree) => Array.from(walkFields(tree), ({ field }) => field)))];
    this.regions = trees.flatMap(regionsOf);
    const binary = this.regions.flatMap(({ span, treatment }) =>
      treatment === "text" || treatment === "words" ? [] : span,
    );
    this.setApart = groupBy(
      [...binary, ...this.sources.flatMap(({ parents }) => parents)],
      ({ source }) => source,
    );
    this.learn();
    for (const field of this.fields) this.noteComputed(field);
    this.replace();
    this.protect();
  }

  /** The new bytes of one of the messages. */
  bytesOf(tree: Field): Buffer {
    return withCompressedBody(tree, this.edited);
  }

  private textOf(source: ByteSource): EscapedText {
    const bytes = Buffer.from(source.bytes);
    for (const { start, end } of this.setApart.get(source) ?? []) bytes.fill(0, start, end);
    return new EscapedText(bytes);
  }

  private isPrivate(region: Region): region is Extract<Region, { kind: unknown }> {
    return (
      "kind" in region && !(region.kind === "user content" && this.replacer.isInRules(latin1Of(region.span)))
    );
  }

  private learn(): void {
    for (const source of this.sources) this.replacer.learn(this.textOf(source).text);
    for (const region of this.regions.filter(
      ({ treatment }) => treatment !== "binary" && treatment !== "unknown",
    )) {
      const { span, treatment } = region;
      const text =
        treatment === "octets"
          ? latin1Of({ ...span, end: Math.min(span.end, span.start + 64) })
          : new EscapedText(bytesOf(span)).text;
      if (treatment !== "octets") this.replacer.learn(text);
      if (this.isPrivate(region) && (treatment === "words" || text.length >= 32))
        this.replacer.learnValue(text, region.kind);
    }
  }

  /** Values that follow from a replaced one, and that a row compares with it. */
  private noteComputed({ name, span, value = "", secret }: Field): void {
    const { replacer, keys } = this;
    if (!span) return;
    if (name === "octet-stream" || name === "file") {
      const files = [bytesOf(span), replacer.pseudonyms.filler(bytesOf(span))];
      for (const algorithm of FILE_HASHES) {
        const [old = [], fresh = []] = files.map((file) =>
          spellingsOf(createHash(algorithm).update(file).digest()),
        );
        for (const [index, spelling] of old.entries())
          replacer.setComputed(spelling, fresh[index] ?? spelling);
      }
    } else if (name === "nonce")
      replacer.setComputed(value, testUsimNonce(value, this.keyring.usims, replacer.pseudonyms));
    else if (name === "PubEncKey" || name === "PubAuthKey")
      replacer.setComputed(value, keys.publicKeyLike(name, value));
    else if (secret) {
      const sent = name === "password" ? latin1Of(span).replaceAll("+", " ") : latin1Of(span);
      const old = new EscapedText(Buffer.from(sent, "latin1")).text;
      const fresh = replacer.replace(old, true);
      const challenge = (verifier: string): string =>
        createHash("sha256").update(verifier).digest("base64url");
      if (name === "code_verifier") replacer.setComputed(challenge(old), challenge(fresh));
      this.secretDigests.set(value, digestOf(Buffer.from(fresh, "latin1")));
    }
  }

  private replace(): void {
    const { edited, replacer } = this;
    for (const source of this.sources) {
      const escaped = this.textOf(source);
      escaped.write(edited.at(wholeOf(source)), 0, replacer.replace(escaped.text));
      spoilCiphertexts(escaped, edited.at(wholeOf(source)), replacer.pseudonyms);
    }
    for (const region of this.regions) {
      const { span, treatment } = region;
      if (treatment === "octets" || treatment === "unknown")
        edited.at(span).set(replacer.pseudonyms.filler(bytesOf(span)));
      else if (treatment !== "binary") {
        const escaped = new EscapedText(bytesOf(span));
        escaped.write(edited.at(span), 0, replacer.replace(escaped.text, this.isPrivate(region)));
      }
    }
  }

  private protect(): void {
    const { edited, keys } = this;
    for (const { name, span } of this.fields)
      if (name === "i-message" && span) sendMikeyAgain(span, edited, keys);
    const bodies = new Set(this.trees.flatMap((tree) => fieldsAt(tree, "body")));
    const bodiesIn = groupBy([...bodies], ({ span }) => span?.source);
    for (const source of this.sources) {
      for (const body of bodiesIn.get(source) ?? []) signAgain(body, edited, keys);
      if (source.label.startsWith("decrypted")) sealAgain(source, edited, keys);
      else encodeAgain(source, edited, bodiesIn.has(source));
    }
    for (const tree of this.trees) answerDigestAgain(tree, edited);
  }
}
