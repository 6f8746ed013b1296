/** The value of an element that wraps it or encrypts it (TS 24.282 D.1.2, TS 33.180 9.3.4). */
import { leaf, malformed, remark, withProblems, withExtent, amended, newField } from "../build-field.js";
import type { Field, FieldKind, Span } from "../field.js";
import type { Keyring } from "../protection/keyring.js";
import { isSecretElement, secretField, urlField } from "../fields/secret-fields.js";
import { plaintextSpan, textOf, trim } from "../spans.js";
import { percentDecoded } from "../fields/uri.js";
import {
  encryptedDataField,
  encryptedUriField,
  ENCRYPTION,
  isEncryptedData,
  openEncryptedData,
} from "./encrypted-data.js";
import { parseXml } from "./parse-xml.js";
import type { XmlAttribute, XmlElement } from "./parse-xml.js";
import { WRAPPER } from "./vocabularies.js";

const WRAPPING = "TS 24.282 D.1.2";

function childNamed(parent: XmlElement | undefined, name: string): XmlElement | undefined {
  return parent?.children.find((child) => child.name === name);
}

export function isWrapper(child: XmlElement, parent: XmlElement): boolean {
  return WRAPPER.test(child.name) && child.namespace === parent.namespace;
}

/** Where no kind is known for an element, its wrapper tells. */
function valueField(element: XmlElement, kind: FieldKind | undefined, holder: XmlElement): Field {
  const span = trim(holder.content);
  if (isSecretElement(element.name)) return secretField(element.name, span, holder.text);
  return urlField(element.name, kind ?? (holder.name.endsWith("URI") ? "uri" : "text"), span, holder.text);
}

/** `holder` is the element itself, or its decrypted content. */
function unwrap(element: XmlElement, kind: FieldKind | undefined, holder: XmlElement): Field {
  const [wrapper, surplus] = holder.children.filter((child) => isWrapper(child, element));
  if (!wrapper) {
    return withProblems(valueField(element, kind, holder), [
      kind !== undefined && remark(`${element.name} has no wrapper element, such as mcdataURI`, WRAPPING),
    ]);
  }
  const field = valueField(element, kind, wrapper);
  const named = withExtent(leaf("wrapper", "text", wrapper.extent, wrapper.name), wrapper.extent);
  return withProblems(amended(field, { children: [named, ...field.children] }), [
    surplus !== undefined && malformed(`${element.name} holds more than one value`, WRAPPING),
  ]);
}

function readPlaintext(
  element: XmlElement,
  kind: FieldKind | undefined,
  plaintext: Span,
): Field & { readonly isWholeElement?: boolean } {
  const { top, fault, hidden } = parseXml(plaintext, element.namespace);
  if (fault === undefined && hidden === undefined) {
    // XML Encryption can take the whole element as well as its content.
    const whole = childNamed(top, element.name);
    return { ...unwrap(element, kind, whole ?? top), isWholeElement: whole !== undefined };
  }
  const text = textOf(plaintext).trim();
  const bare = unwrap(element, kind, { ...top, children: [], text, content: plaintext });
  if (!text.includes("<")) return bare;
  if (hidden !== undefined) return amended(bare, { value: undefined, problems: undefined, hidden });
  return amended(bare, {
    problems: [malformed(`The decrypted ${element.name} is not well-formed XML`, ENCRYPTION)],
  });
}

function decrypt(
  element: XmlElement,
  kind: FieldKind | undefined,
  data: XmlElement,
  keyring: Keyring,
): Field {
  const sealed: Field = newField({ name: element.name, kind: kind ?? "text", span: data.extent });
  const opened = openEncryptedData(data, element.name, keyring);
  if ("level" in opened) return withProblems(sealed, [opened]);
  const { protection, plaintext } = opened;
  if (!plaintext)
    return amended(sealed, {
      children: [encryptedDataField(data, opened)],
      protection,
      hidden: protection.detail,
    });
  const { isWholeElement, ...field } = readPlaintext(element, kind, plaintext);
  const departure = isWholeElement ? "the whole element as plaintext, not its content" : undefined;
  return amended(field, {
    children: [...field.children, encryptedDataField(data, opened, departure)],
    protection,
  });
}

/** Whether a value counts as protected goes by what the element holds, not by its `type` attribute. */
export function wrappedField(element: XmlElement, kind: FieldKind | undefined, keyring: Keyring): Field {
  const data = element.children.find(isEncryptedData);
  const field = data ? decrypt(element, kind, data, keyring) : unwrap(element, kind, element);
  const marked = element.attributes.some(({ name, value }) => name === "type" && value === "Encrypted");
  const alsoClear = data !== undefined && element.children.some((child) => isWrapper(child, element));
  return withProblems(field, [
    kind !== undefined &&
      marked &&
      !data &&
      remark(`${element.name} is marked Encrypted but is not`, WRAPPING),
    alsoClear && malformed(`${element.name} holds a value in clear beside the encrypted one`, WRAPPING),
  ]);
}

export function uriAttributeField(name: string, { value, span }: XmlAttribute, keyring: Keyring): Field {
  const unsealed = keyring.openUri(value.trim());
  if (!unsealed) return urlField(name, "uri", span, value.trim());
  const { protection, plaintext } = unsealed;
  const children = [encryptedUriField(percentDecoded(value.trim()), span, protection)];
  if (!plaintext)
    return newField({ name, kind: "uri", span, children, protection, hidden: protection.detail });
  const field = urlField(name, "uri", plaintextSpan(plaintext, protection, span));
  return amended(field, { children: [...field.children, ...children], protection });
}
