/** Follows a path through a field tree, keeping "it is not there" apart from "it cannot be seen". */
import { memo } from "../../common/memo.js";
import { sameValue } from "../../protocols/fields/equality.js";
import { isSameName, type Field } from "../../protocols/field.js";
import { schemeOf } from "../../protocols/fields/uri.js";
import type { Filter, Segment } from "../../rules/path.js";

export class Located {
  constructor(
    readonly fields: readonly Field[],
    /** Set where no field was found, though one may be there. */
    readonly hidden: string | undefined,
    /** How many segments were found. */
    readonly depth: number,
    /** What the path found without its last segment. */
    readonly above: Located | undefined,
  ) {}

  /** The fields above them, or above the point where the path broke off; the nearest last. */
  get ancestors(): readonly Field[] {
    return this.above ? this.above.ancestors.concat(this.above.fields) : NONE;
  }
}

const NONE: readonly Field[] = [];
const BIT_STRING = /^'([01]+)'B$/;
const FEATURE_HEADERS = new Set(["Contact", "Accept-Contact", "Reject-Contact"]);
const DENIAL_LENGTH = 5;
const DENIAL = /^(?:FALSE|!TRUE)$/i;

/** Compares by the field's own kind. An enumeration may also be given as the tables print it. */
export function hasValue(field: Field, expected: string): boolean {
  if (field.value === expected && field.code === undefined) return true;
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
  return value?.length === DENIAL_LENGTH && FEATURE_HEADERS.has(parent.name) && DENIAL.test(value);
}

/** Most paths find one field at each level, so a list is made only for a find. */
function childrenOf(parents: readonly Field[], name: string, passedOver: readonly Field[]): readonly Field[] {
  let found: Field[] | undefined;
  for (const parent of parents) {
    for (const child of parent.children) {
      if (!isSameName(child.name, name) || isDeniedFeature(parent, child)) continue;
      if (passedOver.length > 0 && passedOver.includes(child)) continue;
      if (found) found.push(child);
      else found = [child];
    }
  }
  return found ?? NONE;
}

export function locate(
  root: Field,
  segments: readonly Segment[],
  passedOver: readonly Field[] = NONE,
): Located {
  let found = new Located([root], undefined, 0, undefined);
  for (const { name, filters } of segments) {
    let fields = childrenOf(found.fields, name, passedOver);
    let hiddenInFilter: string | undefined;
    for (const filter of filters) {
      const filtered = applyFilter(fields, filter);
      fields = filtered.fields;
      hiddenInFilter ??= filtered.hidden;
    }
    if (fields.length === 0) {
      const hidden = found.fields.find((field) => field.hidden !== undefined)?.hidden ?? hiddenInFilter;
      return new Located(fields, hidden, found.depth, found);
    }
    found = new Located(fields, undefined, found.depth + 1, found);
  }
  return found;
}
