/**
 * An XML body to fields, one for each element, named by its local name. A name is only ever that of the
 * element it seems to be: one from another namespace, or in another letter case, is prefixed with `other:`.
 * In an ill-formed document the structure cannot say where a secret ends, so the bytes are searched too.
 */
import { memo } from "../../common/memo.js";
import {
  group,
  hiddenBy,
  leaf,
  malformed,
  otherName,
  PART_MEMBERS,
  withProblems,
  withExtent,
  amended,
} from "../build-field.js";
import type { Content } from "../build-field.js";
import type { Field, Problem, Span } from "../field.js";
import type { Keyring } from "../protection/keyring.js";
import { findSecrets, isSecretElement, secretField, urlField } from "../fields/secret-fields.js";
import { overlaps, trim } from "../spans.js";
import { encryptedDataField, ENCRYPTION, isEncryptedData, openEncryptedData } from "./encrypted-data.js";
import { parseXml } from "./parse-xml.js";
import type { XmlDocument, XmlElement } from "./parse-xml.js";
import { isWrapper, uriAttributeField, wrappedField } from "./values.js";
import type { KnownElement, Vocabulary } from "./vocabularies.js";
import { merged } from "../../common/merged.js";

interface Context {
  readonly vocabulary: Vocabulary;
  /** The root's own, so that a wrong namespace is one fault and not one for each element. */
  readonly namespace: string;
  /** In lower case: names that only the real element, or a field of the decoder's own, may bear. */
  readonly reserved: ReadonlySet<string>;
  /** Covers all that may be secret in an ill-formed document. */
  readonly unsafe: Span | undefined;
  readonly keyring: Keyring;
}

const reservedNames = memo(({ elements }: Vocabulary) => {
  const names = [...elements.keys(), ...PART_MEMBERS, "wrapper", "encrypted-data"];
  return new Set(names.map((name) => name.toLowerCase()));
});

function attributeFields(element: XmlElement, known: KnownElement | undefined): Field[] {
  return element.attributes
    .filter(({ name }) => name !== known?.attribute)
    .map(({ name, value, span, extent }) => withExtent(urlField(`@${name}`, "text", span, value), extent));
}

function isUnsafe(span: Span, { unsafe }: Context): boolean {
  return unsafe !== undefined && overlaps(span, unsafe);
}

function ownValue(element: XmlElement, known: KnownElement | undefined, context: Context): Field {
  const { name, content, text, children } = element;
  const attribute = element.attributes.find((candidate) => candidate.name === known?.attribute);
  if (attribute) return uriAttributeField(name, attribute, context.keyring);
  if (known?.attribute !== undefined) {
    const problem = malformed(`${name} has no ${known.attribute} attribute`, context.vocabulary.source);
    return withProblems(leaf(name, known.kind, content, ""), [problem]);
  }
  const holdsValue =
    children.length === 1 && children.some((c) => isWrapper(c, element) || isEncryptedData(c));
  if (known ? known.wrapped : holdsValue) return wrappedField(element, known?.kind, context.keyring);
  if (isSecretElement(name)) return secretField(name, trim(content));
  if (known ? known.kind === "group" : children.length > 0) return group(name, element.extent, []);
  if (name === "GKTP" && text !== "")
    return group(name, element.extent, [context.keyring.decodeMikey(trim(content))]);
  return urlField(name, known?.kind ?? "text", trim(content), text);
}

function elementField(element: XmlElement, known: KnownElement | undefined, context: Context): Field {
  const { extent, content } = element;
  const field = ownValue(element, known, context);
  if (field.kind !== "group" && isUnsafe(extent, context))
    return withExtent(secretField(field.name, content), extent);
  if (isSecretElement(element.name)) {
    // Nothing below it is listed, and whatever stands beside its value is masked too.
    const pieces = element.children.length + (element.text === "" ? 0 : 1);
    const beside = pieces > 1 ? [secretField("secret", content)] : [];
    return amended(field, { extent, children: [...field.children, ...beside] });
  }
  const rest = element.children.filter(
    (child) => field.kind === "group" || !(isWrapper(child, element) || isEncryptedData(child)),
  );
  const attributes = isUnsafe(extent, context) ? [] : attributeFields(element, known);
  const inner = contentOf(element.name, rest, context);
  return amended(
    field,
    merged(inner, { extent, children: [...field.children, ...attributes, ...inner.children] }),
  );
}

/** Where the vocabulary allows it, the elements inside an EncryptedData are listed as if they stood in its place. */
function contentOf(owner: string, elements: readonly XmlElement[], context: Context): Content {
  const data = context.vocabulary.encryptsContent ? elements.find(isEncryptedData) : undefined;
  if (!data) return { children: elementFields(elements, context) };
  const clear = elementFields(
    elements.filter((element) => element !== data),
    context,
  );
  const opened = openEncryptedData(data, owner, context.keyring);
  if ("level" in opened) return { children: clear, problems: [opened] };
  const { protection, plaintext } = opened;
  const { top, fault, hidden } = plaintext
    ? parseXml(plaintext, context.namespace)
    : { top: undefined, fault: undefined, hidden: protection.detail };
  // Encryption within the plaintext is not opened, which bounds the work.
  const inPlaintext = { ...context, vocabulary: { ...context.vocabulary, encryptsContent: undefined } };
  const children = [
    encryptedDataField(data, opened),
    ...elementFields(top?.children ?? [], inPlaintext),
    ...clear,
  ];
  return withProblems(hiddenBy<Content>({ children, protection }, hidden), [
    fault !== undefined && malformed(`The decrypted ${owner} is not well-formed XML`, ENCRYPTION),
    clear.length > 0 && malformed(`${owner} holds elements in clear beside the encrypted ones`, ENCRYPTION),
  ]);
}

function elementFields(elements: readonly XmlElement[], context: Context): Field[] {
  const { vocabulary, namespace, reserved } = context;
  const seen = new Set<string>();
  return elements.map((element) => {
    const { name } = element;
    const home = vocabulary.elements.get(name)?.namespace ?? namespace;
    const foreign = vocabulary.root !== undefined && element.namespace !== home;
    const known = foreign ? undefined : vocabulary.elements.get(name);
    const field = elementField(element, known, context);
    if (!known)
      return foreign || reserved.has(name.toLowerCase()) ? amended(field, { name: otherName(name) }) : field;
    const repeated = known.once === true && seen.has(name);
    seen.add(name);
    return withProblems(field, [repeated && malformed(`${name} is given more than once`, vocabulary.source)]);
  });
}

function rootProblem(root: XmlElement, { title, source, root: wanted }: Vocabulary): Problem | false {
  if (!wanted) return false;
  if (root.name !== wanted.name) {
    return malformed(`The root element of the ${title} body is ${root.name}, not ${wanted.name}`, source);
  }
  const actual = root.namespace === "" ? "no namespace" : `the namespace ${root.namespace}`;
  return (
    root.namespace !== wanted.namespace &&
    malformed(`The root element of the ${title} body has ${actual}, not ${wanted.namespace}`, source)
  );
}

function faultProblem({ fault }: XmlDocument, title: string, holdsSecrets: boolean): Problem | false {
  if (!fault) return false;
  // After a colon the parser quotes the document.
  const cause = holdsSecrets ? fault.cause.replace(/:.*/s, "") : fault.cause;
  const message = `The ${title} body is not well-formed XML: ${cause} (line ${fault.line})`;
  return { ...malformed(message, "XML 1.0 2.1"), span: fault.span };
}

export function decodeXml(span: Span, vocabulary: Vocabulary, keyring: Keyring): Content {
  const document = parseXml(span);
  const { top, fault, hidden } = document;
  const secrets = fault || hidden !== undefined ? findSecrets(top.extent) : [];
  const illFormed = faultProblem(document, vocabulary.title, secrets.length > 0);
  const [root] = top.children;
  if (!root || hidden !== undefined) return withProblems<Content>({ children: secrets, hidden }, [illFormed]);

  const [first, last] = [secrets[0]?.span, secrets.at(-1)?.span];
  const context: Context = {
    vocabulary,
    namespace: root.namespace,
    reserved: reservedNames(vocabulary),
    unsafe: first && last && { ...first, end: last.end },
    keyring,
  };
  const listed = vocabulary.listsRoot || isSecretElement(root.name) ? [root] : root.children;
  const content = contentOf(root.name, listed, context);
  return withProblems<Content>({ ...content, children: [...content.children, ...secrets] }, [
    illFormed,
    rootProblem(root, vocabulary),
  ]);
}
