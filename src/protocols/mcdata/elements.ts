/** Reads the fixed fields and the information elements that follow a message's type octet. */
import { bytesField, malformed, remark, withProblems, withExtent } from "../build-field.js";
import type { Content } from "../build-field.js";
import type { Field, Problem, Span } from "../field.js";
import { LIMITS, pastLimit } from "../limits.js";
import { after, bytesOf, octetAt, sizeOf, slice, through } from "../spans.js";
import { DEFERRED_SIGNALLING_IEI, OPTIONAL_ELEMENTS, PAYLOAD_IEI, SECURED_PAYLOAD_IEI } from "./layouts.js";
import type { Element, Layout } from "./layouts.js";
import { hexOctet } from "./values.js";

type Placed = Field & { readonly extent: Span };

/** The Protected Payload at the front of a span, where its type octet is the element's identifier. */
export type BareSecured = (span: Span) => Span | undefined;

const LENGTH_OCTETS = 2;
const REPEATABLE = [PAYLOAD_IEI, DEFERRED_SIGNALLING_IEI];

/** The value at the front of `span`, or nothing where it does not fit. */
function valueAt(span: Span, octets: number | undefined): Span | undefined {
  if (octets !== undefined) return octets <= sizeOf(span) ? slice(span, 0, octets) : undefined;
  if (sizeOf(span) < LENGTH_OCTETS) return undefined;
  return valueAt(slice(span, LENGTH_OCTETS), bytesOf(span).readUInt16BE(0));
}

function cutProblem({ name, octets }: Element, span: Span, layout: Layout): Problem {
  const size = sizeOf(span);
  if (octets === undefined && size >= LENGTH_OCTETS) {
    const lengths = `${bytesOf(span).readUInt16BE(0)} octets, but ${size - LENGTH_OCTETS} follow`;
    return malformed(`The ${name} of the ${layout.name} has a length of ${lengths}`, layout.clause);
  }
  const where = size === 0 ? `before its ${name}` : `inside its ${name}`;
  return malformed(`The ${layout.name} is cut short: it ends ${where}`, layout.clause);
}

function readElement(
  element: Element,
  span: Span,
  identifierOctets: number,
  layout: Layout,
): Placed | Problem {
  const rest = slice(span, identifierOctets);
  const value = element.octets === 0 ? slice(span, 0, 1) : valueAt(rest, element.octets);
  if (!value) return cutProblem(element, rest, layout);
  return withExtent(element.coding.read(element.name, value), through(span, value));
}

/** With bit 8 set it is one octet. Otherwise a length is only our guess, so one that overruns is no fault. */
function unknownElement(span: Span, first: number, layout: Layout): Placed {
  const value = first & 0x80 ? slice(span, 0, 1) : (valueAt(slice(span, 1), undefined) ?? span);
  const extent = through(span, value);
  const problem = remark(`The ${layout.name} has the unknown element ${hexOctet(first)}`, layout.clause);
  return withProblems(withExtent(bytesField("unknown-element", extent), extent), [problem]);
}

function readOptional(
  span: Span,
  layout: Layout,
  seen: Set<number>,
  bareSecured?: BareSecured,
): Placed | Problem {
  const first = octetAt(span, 0) ?? 0;
  const identifier = first & 0x80 ? first & 0xf0 : first;
  const element = OPTIONAL_ELEMENTS.get(identifier);
  if (!element) return unknownElement(span, first, layout);
  // Only the first is tried, since each trial may decrypt all that follows.
  const bare = identifier === SECURED_PAYLOAD_IEI && !seen.has(identifier) ? bareSecured?.(span) : undefined;
  const field = bare
    ? withExtent(element.coding.read(element.name, bare), bare)
    : readElement(element, span, 1, layout);
  if ("level" in field) return field;
  const repeated = seen.has(identifier) && !REPEATABLE.includes(identifier);
  seen.add(identifier);
  const which = `${element.name} (${hexOctet(first)})`;
  return withProblems(field, [
    repeated && remark(`The ${layout.name} repeats its ${element.name}`, layout.clause),
    !layout.optional.includes(identifier) &&
      remark(`The ${which} is no part of a ${layout.name}`, layout.clause),
  ]);
}

/** Stops at the first element that does not fit, since nothing after it has a known place. */
export function readElements(span: Span, layout: Layout, bareSecured?: BareSecured): Content {
  const children: Field[] = [];
  const seen = new Set<number>();
  let unread = span;
  for (;;) {
    const fixed = layout.fixed?.[children.length];
    if (!fixed && sizeOf(unread) === 0) return { children };
    if (children.length === LIMITS.elements) {
      return { children, hidden: pastLimit(`The ${layout.name}`, LIMITS.elements, "elements") };
    }
    const next = fixed
      ? readElement(fixed, unread, 0, layout)
      : readOptional(unread, layout, seen, bareSecured);
    if ("level" in next) return { children, problems: [next] };
    children.push(next);
    unread = after(unread, next.extent);
  }
}
