/** Matchers as they are typed, to checks. */
import type { Library, Site } from "./library.js";
import { COMPARISONS, KEYWORDS, type Check, type Fact, type Operand, type Reading } from "./model.js";
import { parsePath, ROOT, type FieldPath } from "./path.js";
import type { FactSpec, FactsSpec, OperandSpec } from "./schema.js";

export interface Scope {
  readonly library: Library;
  readonly site: Site;
  /** Where relative paths start. */
  readonly base: FieldPath;
}

const PIXIT_NAME = /^(px|tsc)_\w+$/i;
const CHECK_KEYS = ["is", ...COMPARISONS, "same-as", "copies", "any-of", "todo"] as const;

export function compilePath(text: string, { site, base }: Scope, same: FieldPath = base): FieldPath {
  const path = parsePath(text, base, same);
  if (!path) site.complain(`"${text}" is not a field path`);
  return path ?? base;
}

function compileOperands(spec: OperandSpec, subject: FieldPath, scope: Scope): Operand[] {
  const { library, site } = scope;
  if (typeof spec === "string") {
    return [
      PIXIT_NAME.test(spec)
        ? { kind: "pixit", name: library.parameterName(spec, site) }
        : { kind: "literal", text: spec },
    ];
  }
  if (spec.text !== undefined) return [{ kind: "literal", text: spec.text }];
  if (spec.list !== undefined) {
    return (library.lists.need(spec.list, site)?.spec ?? []).map((text) => ({ kind: "literal", text }));
  }
  if (spec["same-as"] === undefined) {
    site.complain("a value needs text, list or same-as");
    return [];
  }
  const path = compilePath(spec["same-as"], scope, subject);
  return [{ kind: "field", path, ...(spec.plus === undefined ? {} : { plus: spec.plus }) }];
}

export function hasCheck(spec: FactSpec): boolean {
  return CHECK_KEYS.some((key) => spec[key] !== undefined);
}

function compileCheck(spec: FactSpec, subject: FieldPath, scope: Scope): Check {
  const keys = CHECK_KEYS.filter((key) => spec[key] !== undefined);
  if (keys.length > 1)
    scope.site.complain(`one matcher to a row, not ${keys.join(" and ")}; use a list of rows`);
  const keyword = KEYWORDS.find((word) => word === spec.is);
  if (keyword) return { kind: keyword };
  if (spec.is !== undefined) return { kind: "one-of", operands: compileOperands(spec.is, subject, scope) };
  if (spec.todo !== undefined) return { kind: "todo", text: spec.todo };
  for (const kind of COMPARISONS) {
    const values = spec[kind];
    if (values === undefined) continue;
    return { kind, operands: [values].flat().flatMap((value) => compileOperands(value, subject, scope)) };
  }
  for (const kind of ["same-as", "copies"] as const) {
    const path = spec[kind];
    if (path !== undefined)
      return { kind, path: compilePath(path, scope, subject), reversed: spec.reversed ?? false };
  }
  if (spec["any-of"]) {
    const readings = spec["any-of"].map((reading, index) => {
      const inner = { ...scope, site: scope.site.at("any-of", index) };
      if (!hasCheck(reading)) inner.site.complain("a reading needs a matcher");
      return compileReading(
        reading,
        reading.path === undefined ? subject : compilePath(reading.path, inner),
        inner,
      );
    });
    return { kind: "any-of", readings };
  }
  return { kind: "present" };
}

export function compileReading(spec: FactSpec, path: FieldPath, scope: Scope): Reading {
  return {
    path,
    check: compileCheck(spec, path, scope),
    ...(spec.optional ? { optional: true } : {}),
    ...(spec.name === undefined ? {} : { name: spec.name }),
    ...scope.library.erratum(spec.erratum, scope.site),
  };
}

/** Lists a map's entries one spec at a time, with the short form `path: value` spelt out. */
export function* entriesOf<Spec extends FactSpec>(
  specs: Readonly<Record<string, string | Spec | (string | Spec)[]>>,
  scope: Scope,
): Generator<{ spec: Spec | { is: string }; path: FieldPath; scope: Scope }> {
  for (const [key, value] of Object.entries(specs)) {
    const site = scope.site.at(key);
    const path = compilePath(key, { ...scope, site });
    for (const [index, spec] of (Array.isArray(value) ? value : [value]).entries()) {
      yield {
        spec: typeof spec === "string" ? { is: spec } : spec,
        path,
        scope: { ...scope, site: Array.isArray(value) ? site.at(index) : site },
      };
    }
  }
}

export function compileFacts(
  specs: FactsSpec | undefined,
  library: Library,
  site: Site,
  base = ROOT,
): Fact[] {
  return [...entriesOf(specs ?? {}, { library, site, base })].map(({ spec, path, scope }) =>
    compileReading(spec, path, scope),
  );
}
