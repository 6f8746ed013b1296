/** Makes XML signatures again over changed parts. A digest or a value that was wrong becomes noise, and stays wrong. */
import { createHash, createHmac } from "node:crypto";
import { type Field, fieldAt, type Span, valueAt } from "../../protocols/field.js";
import { deriveXmlKey } from "../../protocols/protection/derivation.js";
import { parseKeyId } from "../../protocols/protection/key-id.js";
import {
  attributeOf,
  elementsAt,
  findSignatures,
  refersTo,
  type Signature,
} from "../../protocols/protection/signature-elements.js";
import { methodAt } from "../../protocols/protection/xml-signatures.js";
import { bytesOf } from "../../protocols/spans.js";
import { parseXml, type XmlElement } from "../../protocols/xml/parse-xml.js";
import type { EditedBytes } from "../anonymise/edited-bytes.js";
import { EscapedText } from "../anonymise/escaped-text.js";
import type { ThrowAwayKeys } from "./throw-away-keys.js";

/** Gives the bytes that a digest may be of, from the old bytes or from the new. */
type SignedForm = (read: (span: Span) => Buffer) => Buffer | undefined;

class SignedDocument {
  constructor(
    private readonly span: Span,
    private readonly root: XmlElement,
    private readonly body: Field,
    private readonly edited: EditedBytes,
    private readonly keys: ThrowAwayKeys,
  ) {}

  signAgain({ element, signedInfoXpath }: Signature): void {
    const { span, edited, keys } = this;
    const digestOf = (bytes: Buffer | undefined): Buffer =>
      createHash("sha256")
        .update(bytes ?? "")
        .digest();
    for (const reference of elementsAt(element, "SignedInfo/Reference")) {
      this.rewrite(elementsAt(reference, "DigestValue")[0], (old) => {
        const form = this.formsOf(reference).find((one) => digestOf(one(bytesOf)).equals(old));
        return form && digestOf(form((part) => edited.at(part)));
      });
    }
    const method = methodAt(element, "SignedInfo/CanonicalizationMethod");
    const valueOf = (key: Buffer, document: Buffer): Buffer =>
      createHmac("sha256", key)
        .update(keys.real.canonicalise?.(document, method, signedInfoXpath) ?? "")
        .digest();
    this.rewrite(elementsAt(element, "SignatureValue")[0], (old) => {
      const keyId = parseKeyId(elementsAt(element, "KeyInfo/KeyName")[0]?.text);
      for (const candidate of keys.real.table.xmlKeys("integrity", keyId)) {
        // A KMS message's key is as long as the one that it is derived from.
        for (const length of new Set([candidate.derived.length, candidate.held.key.length])) {
          const derive = (key: Buffer, userId: string): Buffer =>
            deriveXmlKey("integrity", key, candidate.keyId, userId, length);
          if (!valueOf(derive(candidate.held.key, candidate.userId), bytesOf(span)).equals(old)) continue;
          return valueOf(
            derive(keys.forContent(candidate), keys.replacer.value(candidate.userId)),
            edited.at(span),
          );
        }
      }
      return undefined;
    });
  }

  /** A reference names another part of the body, or an element of its own document. */
  private formsOf(reference: XmlElement): SignedForm[] {
    const { canonicalise } = this.keys.real;
    const uri = attributeOf(reference, "URI") ?? "";
    const method = methodAt(reference, "Transforms/Transform");
    const position = this.root.children.findIndex((child) => `#${attributeOf(child, "Id") ?? ""}` === uri);
    if (position >= 0) return [(read) => canonicalise?.(read(this.span), method, `/*/*[${position + 1}]`)];
    return this.body.children.flatMap((part): SignedForm[] => {
      const id = valueAt(part, "header/Content-ID")?.replace(/^<|>$/g, "");
      if (!part.span || id === undefined || !refersTo(uri, id)) return [];
      const [sent = part.span] = part.span.source === this.body.span?.source ? [] : part.span.source.parents;
      return [(read) => read(sent), (read) => canonicalise?.(read(sent), method)];
    });
  }

  private rewrite(element: XmlElement | undefined, make: (old: Buffer) => Buffer | undefined): void {
    if (!element) return;
    const old = Buffer.from(element.text, "base64");
    const octets = make(old) ?? this.keys.replacer.pseudonyms.noise(old);
    new EscapedText(bytesOf(element.content)).writeBase64(this.edited.at(element.content), octets);
  }
}

/** Call it once all else in the body has been changed. */
export function signAgain(body: Field, edited: EditedBytes, keys: ThrowAwayKeys): void {
  for (const part of body.children) {
    if (!part.span || !fieldAt(part, "signature")) continue;
    const { top } = parseXml(part.span);
    const [root] = top.children;
    const document = root && new SignedDocument(part.span, root, body, edited, keys);
    for (const signature of findSignatures(top)) document?.signAgain(signature);
  }
}
