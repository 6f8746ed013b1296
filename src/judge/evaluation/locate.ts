/** Follows a path through a field tree, keeping "it is not there" apart from "it cannot be seen". */
import { append } from "../../common/grouping.js";
import { sameValue } from "../../protocols/equality.js";
import { childrenNamed, type Field } from "../../protocols/field.js";
import { schemeOf } from "../../protocols/uri.js";
import type { Filter, Segment } from "../../rules/path.js";

export interface Located {
  readonly fields: readonly Field[];
  /** Set where no field was found, though one may be there. */
  readonly hidden?: string;
  /** The fields above them, or above the point where the path broke off; the nearest last. */
  readonly ancestors: readonly Field[];
  /** How many segments were found. */
  readonly depth: number;
}

const BIT_STRING = /^'([01]+)'B$/;
const FEATURE_HEADERS = new Set(["Contact", "Accept-Contact", "Reject-Contact"]);
const DENIAL = /^(?:FALSE|!TRUE)$/i;

/** Compares by the field's own kind. An enumeration may also be given as the tables print it. */
export function hasValue(field: Field, expected: string): boolean {
  const bits = field.code === undefined ? undefined : BIT_STRING.exec(expected)?.[1];
  if (bits !== undefined) return Number.parseInt(bits, 2) === field.code;
  if (field.value === undefined) return false;
  // The official suite's identities have no scheme, and a UE may put sip: before them.
  const lacksScheme = field.kind === "uri" && schemeOf(expected) === undefined;
  return (
    sameValue(field.kind, field.value, expected) ||
    (lacksScheme && sameValue("uri", field.value, `sip:${expected}`))
  );
}

function applyFilter(fields: readonly Field[], filter: Filter): { fields: Field[]; hidden?: string } {
  if ("index" in filter)
    return { fields: fields.slice(filter.index - 1, filter.onward ? undefined : filter.index) };
  const segments = filter.child.map((name) => ({ name, filters: [] }));
  const inner = fields.map((field) => ({ field, found: locate(field, segments) }));
  return {
    fields: inner
      .filter(({ found }) =>
        found.fields.some((one) => filter.value === undefined || hasValue(one, filter.value)),
      )
      .map(({ field }) => field),
    hidden: inner.find(({ found }) => found.hidden !== undefined)?.found.hidden,
  };
}

/** A feature tag with the value "FALSE" says that the feature is lacking (RFC 3840 9), so rules do not see it. */
export function isDeniedFeature(parent: Field, { value }: Field): boolean {
  return FEATURE_HEADERS.has(parent.name) && DENIAL.test(value ?? "");
}

function childrenOf(parent: Field, name: string, passedOver: readonly Field[]): Field[] {
  return childrenNamed(parent, name).filter(
    (child) => !isDeniedFeature(parent, child) && !passedOver.includes(child),
  );
}

export function locate(
  root: Field,
  segments: readonly Segment[],
  passedOver: readonly Field[] = [],
): Located {
  let fields: readonly Field[] = [root];
  const ancestors: Field[] = [];
  for (const [depth, { name, filters }] of segments.entries()) {
    append(ancestors, fields);
    let hidden = fields.find((field) => field.hidden !== undefined)?.hidden;
    const [first, second] = fields;
    fields =
      first && !second
        ? childrenOf(first, name, passedOver)
        : fields.flatMap((field) => childrenOf(field, name, passedOver));
    for (const filter of filters) {
      const filtered = applyFilter(fields, filter);
      fields = filtered.fields;
      hidden ??= filtered.hidden;
    }
    if (fields.length === 0) return { fields, hidden, ancestors, depth };
  }
  return { fields, ancestors, depth: segments.length };
}
