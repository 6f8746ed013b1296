/** An MCData message that is in clear, or has been decrypted. */
import { computed, group, hiddenBy, malformed, remark, withProblems, amended } from "../build-field.js";
import type { Content } from "../build-field.js";
import { fieldAt } from "../field.js";
import type { Field, Span } from "../field.js";
import type { Keyring } from "../protection/keyring.js";
import { layoutField } from "../protection/layout-fields.js";
import { bytesOf, octetAt, plaintextSpan, sizeOf, slice } from "../spans.js";
import { readElements } from "./elements.js";
import { DATA_PAYLOAD, LAYOUTS, MESSAGE_TYPE, PAYLOAD_IEI } from "./layouts.js";
import type { Layout } from "./layouts.js";
import { hexOctet } from "./values.js";

const TYPE_CLAUSE = "TS 24.282 15.2.2";
/** An identifier and a length. */
const IE_HEADER_OCTETS = 3;

/** `span` is not empty. */
export function messageTypeField(span: Span): Field {
  return MESSAGE_TYPE.read("message-type", slice(span, 0, 1));
}

/**
 * Where the date follows IE 7A with no length between. The tag decides; without a key, a layout that ends
 * exactly with the message does, unless the element with a length does so too.
 */
function bareSecured(span: Span, keyring: Keyring): Span | undefined {
  const unsealed = keyring.openPayload(span);
  const length = fieldAt(unsealed?.header, "payload-length");
  if (!length?.span) return undefined;
  const hasOwnLength = bytesOf(span).readUInt16BE(1) === sizeOf(span) - IE_HEADER_OCTETS;
  if (!unsealed?.plaintext && hasOwnLength && keyring.openSecuredPayloads(slice(span, IE_HEADER_OCTETS)))
    return undefined;
  return { ...span, end: length.span.end + Number(length.value) };
}

/** Stands for the header of a Protected Payload whose fields cannot be placed. */
export function unknownLayout(span: Span): Field {
  const header = group("protected-payload", span, [layoutField(["a length that fits no known layout"])]);
  return hiddenBy(header, "The Protected Payload fits no known layout");
}

/** The payloads inside are listed beside the element, as if they had been sent in clear. */
function openSecured(field: Field, span: Span, layout: Layout, keyring: Keyring): Content {
  const hasLength = field.extent?.start !== span.start;
  const unsealed = hasLength ? keyring.openSecuredPayloads(span) : keyring.openPayload(span);
  if (!unsealed) {
    const hidden = "The secured payload fits no known layout";
    return { children: [amended(field, { hidden, children: [unknownLayout(span)] })], hidden };
  }
  const { protection, plaintext, header } = unsealed;
  const secured = amended(field, { protection, children: [header] });
  if (!plaintext)
    return { children: [amended(secured, { hidden: protection.detail })], hidden: protection.detail };
  // The Payload elements alone, or with the type and count of a DATA PAYLOAD before them.
  const isWholeMessage = plaintext[0] === DATA_PAYLOAD;
  const inner = slice(plaintextSpan(plaintext, protection, span), isWholeMessage ? 2 : 0);
  if (octetAt(inner, 0) !== PAYLOAD_IEI) {
    return { children: [secured], hidden: "The content of the secured payload fits no known layout" };
  }
  const content = readElements(inner, { ...layout, fixed: [] });
  const holds = computed("holds", "text", isWholeMessage ? "a whole message" : "Payload elements");
  return { ...content, children: [amended(secured, { children: [header, holds] }), ...content.children] };
}

/** That it holds a whole message is not confirmed, so bytes that do not read as one are left as bytes. */
function openDeferred(field: Field, span: Span): Field {
  const layout = LAYOUTS.get(octetAt(span, 0) ?? 0);
  const content = layout?.fixed && readElements(slice(span, 1), layout);
  if (!content || content.problems) return field;
  return amended(field, { children: [messageTypeField(span), ...content.children] });
}

function openNested(content: Content, layout: Layout, keyring: Keyring): Content {
  const opened = content.children.map((field): Content => {
    if (field.span && field.name === "secured-payload")
      return openSecured(field, field.span, layout, keyring);
    return {
      children: [
        field.span && field.name === "deferred-signalling" ? openDeferred(field, field.span) : field,
      ],
    };
  });
  const whole = withProblems(
    { ...content, children: opened.flatMap(({ children }) => children) },
    opened.flatMap(({ problems }) => problems ?? []),
  );
  return hiddenBy(whole, opened.find(({ hidden }) => hidden !== undefined)?.hidden);
}

function withPayloadCount(content: Content, layout: Layout, isDataPayload: boolean): Content {
  if (content.hidden !== undefined || !layout.optional.includes(PAYLOAD_IEI)) return content;
  const count = content.children.filter(({ name }) => name === "payload").length;
  const announced = content.children.find(({ name }) => name === "number-of-payloads")?.value;
  const differs = isDataPayload && !content.problems && Number(announced) !== count;
  return withProblems(
    { ...content, children: [...content.children, computed("payload-count", "number", count)] },
    [
      isDataPayload &&
        announced === "0" &&
        count === 0 &&
        remark("The number-of-payloads is 0", layout.clause),
      differs &&
        remark(`The number-of-payloads is ${announced ?? ""}, but there are ${count}`, layout.clause),
    ],
  );
}

/** Bits 7 and 8 of the type octet are the caller's business. */
export function readClearMessage(span: Span, keyring: Keyring): Content {
  if (sizeOf(span) === 0) {
    return {
      children: [],
      problems: [malformed("The MCData message ends before its message-type", TYPE_CLAUSE)],
    };
  }
  const type = messageTypeField(span);
  const layout = LAYOUTS.get(type.code ?? 0);
  if (!layout) {
    const problem = malformed(`The message-type ${hexOctet(octetAt(span, 0) ?? 0)} is unknown`, TYPE_CLAUSE);
    return { children: [amended(type, { problems: [problem] })] };
  }
  if (!layout.fixed)
    return { children: [type], hidden: `The decoder does not know the fields of a ${layout.name}` };
  const sealed = readElements(slice(span, 1), layout, (rest) => bareSecured(rest, keyring));
  const elements = openNested(sealed, layout, keyring);
  const content = withPayloadCount(elements, layout, type.code === DATA_PAYLOAD);
  return { ...content, children: [type, ...content.children] };
}
