/** A message while it is being made: a field tree that can be changed, and that rule paths can be followed through. */
import { locate } from "../judge/evaluation/locate.js";
import { entryAt } from "../protocols/fields/field-paths.js";
import { allNamed } from "../protocols/fields/field-values.js";
import type { FieldKind, Protection, Span } from "../protocols/field.js";
import type { Filter, Segment } from "../rules/path.js";

export interface Draft {
  readonly name: string;
  /** The names from the root down to this field. */
  readonly path: readonly string[];
  readonly kind: FieldKind;
  value?: string | undefined;
  /** Its value is one that a row asked for, and no mere default. */
  isAskedFor?: boolean;
  span?: Span;
  protection?: Protection;
  children: Draft[];
}

/** Values by path, such as `{"header/CSeq/number": 1}`. */
export type Values = Readonly<Record<string, string | number | undefined>>;

export function newDraft(values: Values): Draft {
  return fill({ name: "", path: [], kind: "group", children: [] }, values);
}

export function addChild(parent: Draft, name: string, value?: string): Draft {
  const path = [...parent.path, name];
  const child = { name, path, kind: entryAt(path)?.kind ?? "text", value, children: [] };
  parent.children.push(child);
  return child;
}

/** The first field at a plain path. */
export function draftAt(parent: Draft | undefined, path: string): Draft | undefined {
  return path.split("/").reduce((field, name) => allNamed(field, name)[0], parent);
}

export function textAt(parent: Draft | undefined, path: string): string | undefined {
  return draftAt(parent, path)?.value;
}

/** The same, made where it is missing. */
export function ensureAt(parent: Draft, path: string): Draft {
  return path.split("/").reduce((field, name) => draftAt(field, name) ?? addChild(field, name), parent);
}

/** Gives their values to the fields that have none yet. */
export function fill(parent: Draft, values: Values): Draft {
  for (const [path, value] of Object.entries(values))
    if (value !== undefined) ensureAt(parent, path).value ??= String(value);
  return parent;
}

export function* walkDraft(parent: Draft): Generator<Draft> {
  for (const child of parent.children) {
    yield child;
    yield* walkDraft(child);
  }
}

export function removeFields(root: Draft, fields: readonly Draft[]): void {
  for (const parent of [root, ...walkDraft(root)])
    parent.children = parent.children.filter((child) => !fields.includes(child));
}

export function copyOf(field: Draft): Draft {
  return { ...field, children: field.children.map(copyOf) };
}

export function fieldsOn(root: Draft, segments: readonly Segment[]): Draft[] {
  return [...locate(root, segments).fields] as Draft[];
}

function meetFilter(field: Draft, filter: Filter): void {
  if ("index" in filter) return;
  const inner = filter.child.reduce(ensureAt, field);
  if (filter.value !== undefined) Object.assign(inner, { value: filter.value, isAskedFor: true });
}

/** Adds one more field that the segment selects. */
export function addSelected(parent: Draft, { name, filters }: Segment): Draft {
  const place = filters.find((filter) => "index" in filter)?.index ?? 0;
  while (allNamed(parent, name).length < place - 1) addChild(parent, name);
  const field = addChild(parent, name);
  for (const filter of filters) meetFilter(field, filter);
  return field;
}

/** The fields at a rule's path. Where it breaks off, one is made. */
export function ensureOn(root: Draft, segments: readonly Segment[]): Draft[] {
  return segments.reduce(
    (parents, segment) => {
      const found = parents.flatMap((parent) => fieldsOn(parent, [segment]));
      return found.length > 0 ? found : parents.slice(0, 1).map((parent) => addSelected(parent, segment));
    },
    [root],
  );
}
