/** Follows a path through a field tree, keeping "it is not there" apart from "it cannot be seen". */
import { memo } from "../../common/memo.js";
import { sameValue } from "../../protocols/fields/equality.js";
import { isSameName, type Field } from "../../protocols/field.js";
import { schemeOf } from "../../protocols/fields/uri.js";
import type { Filter, Segment } from "../../rules/path.js";

export interface Located {
  readonly fields: readonly Field[];
  /** Set where no field was found, though one may be there. */
  readonly hidden?: string | undefined;
  /** The fields above them, or above the point where the path broke off; the nearest last. */
  readonly ancestors: readonly Field[];
  /** How many segments were found. */
  readonly depth: number;
}

const NONE: readonly Field[] = [];
const BIT_STRING = /^'([01]+)'B$/;
const FEATURE_HEADERS = new Set(["Contact", "Accept-Contact", "Reject-Contact"]);
const DENIAL = /^(?:FALSE|!TRUE)$/i;

/** Compares by the field's own kind. An enumeration may also be given as the tables print it. */
export function hasValue(field: Field, expected: string): boolean {
  const bits = field.code === undefined ? undefined : BIT_STRING.exec(expected)?.[1];
  if (bits !== undefined) return Number.parseInt(bits, 2) === field.code;
  if (field.value === undefined) return false;
  if (sameValue(field.kind, field.value, expected)) return true;
  // The official suite's identities have no scheme, and a UE may put sip: before them.
  return (
    field.kind === "uri" &&
    schemeOf(expected) === undefined &&
    sameValue("uri", field.value, `sip:${expected}`)
  );
}

const segmentsOf = memo((names: readonly string[]): Segment[] =>
  names.map((name) => ({ name, filters: [] })),
);

function applyFilter(
  fields: readonly Field[],
  filter: Filter,
): { fields: Field[]; hidden: string | undefined } {
  if ("index" in filter)
    return {
      fields: fields.slice(filter.index - 1, filter.onward ? undefined : filter.index),
      hidden: undefined,
    };
  let hidden: string | undefined;
  const kept = fields.filter((field) => {
    const found = locate(field, segmentsOf(filter.child));
    hidden ??= found.hidden;
    return found.fields.some((one) => filter.value === undefined || hasValue(one, filter.value));
  });
  return { fields: kept, hidden };
}

/** A feature tag with the value "FALSE" says that the feature is lacking (RFC 3840 9), so rules do not see it. */
export function isDeniedFeature(parent: Field, { value }: Field): boolean {
  return FEATURE_HEADERS.has(parent.name) && DENIAL.test(value ?? "");
}

function childrenOf(parents: readonly Field[], name: string, passedOver: readonly Field[]): Field[] {
  const found: Field[] = [];
  for (const parent of parents) {
    for (const child of parent.children) {
      if (isSameName(child.name, name) && !isDeniedFeature(parent, child) && !passedOver.includes(child))
        found.push(child);
    }
  }
  return found;
}

export function locate(
  root: Field,
  segments: readonly Segment[],
  passedOver: readonly Field[] = NONE,
): Located {
  let fields: readonly Field[] = [root];
  const ancestors: Field[] = [];
  let depth = 0;
  for (const { name, filters } of segments) {
    const parents = fields;
    for (const parent of parents) ancestors.push(parent);
    fields = childrenOf(parents, name, passedOver);
    let hiddenInFilter: string | undefined;
    for (const filter of filters) {
      const filtered = applyFilter(fields, filter);
      fields = filtered.fields;
      hiddenInFilter ??= filtered.hidden;
    }
    if (fields.length === 0) {
      const hidden = parents.find((field) => field.hidden !== undefined)?.hidden ?? hiddenInFilter;
      return { fields, hidden, ancestors, depth };
    }
    depth++;
  }
  return { fields, hidden: undefined, ancestors, depth };
}
