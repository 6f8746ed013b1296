/** Matchers as they are typed, to checks. */
import { checkSegments, checkValue } from "./check-fields.js";
import type { Library } from "../read/library.js";
import {
  COMPARISONS,
  KEYWORDS,
  type Check,
  type Predicate,
  type Operand,
  type Alternative,
} from "../model.js";
import { PIXIT_GROUP, pixitPath } from "../pixit-path.js";
import { parsePath, ROOT, type FieldPath } from "../path.js";
import type { PredicateSpec, PredicatesSpec, OperandSpec } from "../read/schema.js";
import type { Site } from "../read/site.js";

export interface Scope {
  readonly library: Library;
  readonly site: Site;
  /** Where relative paths start. */
  readonly base: FieldPath;
  /** Within one of a row's alternatives. */
  readonly isAlternative?: boolean;
}

const PIXIT_NAME = /^(px|tsc)_\w+$/i;
const NUMERIC: readonly Check["kind"][] = ["at-least", "at-most", "count"];
const CHECK_KEYS = ["is", ...COMPARISONS, "same-as", "copies", "any-of", "closed", "todo"] as const;

export function compilePath(text: string, scope: Scope, same: FieldPath = scope.base): FieldPath {
  const [group, name = "", ...below] = text.split("/");
  if (group === PIXIT_GROUP && below.length === 0)
    return pixitPath(scope.library.parameterName(name, scope.site));
  const path = parsePath(text, scope.base, same);
  if (!path) {
    scope.site.complain(`"${text}" is not a field path`);
    return scope.base;
  }
  const typed = parsePath(text)?.segments.length ?? 0;
  checkSegments(path.segments, path.segments.length - typed, scope);
  return path;
}

/** A word that was meant as a keyword would be compared with the field's value. */
function checkLiteral(text: string, site: Site): void {
  const word = text.toLowerCase().replace(/^not present$/, "absent");
  if (word !== "present" && word !== "absent") return;
  site.complain(`"${text}" would be compared as text: write "is: ${word}", or {text: ${text}} for the text`);
}

export function checkPattern(pattern: string, site: Site): void {
  try {
    new RegExp(pattern);
  } catch {
    site.complain(`"${pattern}" is not a regular expression`);
  }
}

function compileTemplate(typed: string, { library, site }: Scope): Operand {
  const names: string[] = [];
  const text = typed.replace(/\{([^{}]*)\}/g, (_, name: string) => {
    names.push(library.parameterName(name, site));
    return `{${names.at(-1) ?? ""}}`;
  });
  return { kind: "template", text, names };
}

function compileOperands(spec: OperandSpec, subject: FieldPath, scope: Scope): Operand[] {
  const { library, site } = scope;
  if (typeof spec === "string") {
    if (PIXIT_NAME.test(spec)) return [{ kind: "pixit", name: library.parameterName(spec, site) }];
    checkLiteral(spec, site);
    return [{ kind: "literal", text: spec }];
  }
  const given = [spec.text, spec.template, spec.list, spec["same-as"]].filter((one) => one !== undefined);
  if (given.length !== 1) site.complain("a value needs one of text, template, list and same-as");
  if (spec.plus !== undefined && spec["same-as"] === undefined) site.complain('"plus" needs same-as');
  if (spec.text !== undefined) return [{ kind: "literal", text: spec.text }];
  if (spec.template !== undefined) return [compileTemplate(spec.template, scope)];
  if (spec.list !== undefined) {
    return (library.lists.need(spec.list, site)?.spec ?? []).map((text) => ({ kind: "literal", text }));
  }
  if (spec["same-as"] === undefined) return [];
  const path = compilePath(spec["same-as"], scope, subject);
  return [{ kind: "field", path, ...(spec.plus === undefined ? {} : { plus: spec.plus }) }];
}

export function hasCheck(spec: PredicateSpec): boolean {
  return checkKeysOf(spec).length > 0;
}

function checkKeysOf(spec: PredicateSpec): string[] {
  return CHECK_KEYS.filter((key) => spec[key] !== undefined && spec[key] !== false);
}

function compileCheck(spec: PredicateSpec, subject: FieldPath, scope: Scope): Check {
  const keys = checkKeysOf(spec);
  if (keys.length > 1)
    scope.site.complain(`one matcher to a row, not ${keys.join(" and ")}; use a list of rows`);
  const keyword = KEYWORDS.find((word) => word === spec.is);
  if (keyword) return { kind: keyword };
  if (spec.is !== undefined) return { kind: "one-of", operands: compileOperands(spec.is, subject, scope) };
  if (spec.closed) return { kind: "closed", mentioned: [] };
  if (spec.todo !== undefined) {
    scope.site.warn(`to do: ${spec.todo}`);
    return { kind: "todo", text: spec.todo };
  }
  if (spec.matches !== undefined) {
    checkPattern(spec.matches, scope.site);
    return { kind: "matches", operands: [{ kind: "literal", text: spec.matches }] };
  }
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
    const alternatives = spec["any-of"].map((alternative, index) => {
      const inner = { ...scope, site: scope.site.at("any-of", index), isAlternative: true };
      if (!hasCheck(alternative)) inner.site.complain("an alternative needs a matcher");
      return compileAlternative(
        alternative,
        alternative.path === undefined ? subject : compilePath(alternative.path, inner),
        inner,
      );
    });
    return { kind: "any-of", alternatives };
  }
  return { kind: "present" };
}

function checkLiterals(check: Check, path: FieldPath, site: Site): void {
  if (!("operands" in check)) return;
  for (const operand of check.operands) {
    if (operand.kind !== "literal" || check.kind === "starts-with" || check.kind === "matches") continue;
    if (check.kind === "in-order")
      checkSegments([...path.segments, { name: operand.text, filters: [] }], path.segments.length, { site });
    else if (!NUMERIC.includes(check.kind))
      checkValue(
        path.segments.map(({ name }) => name),
        operand.text,
        site,
      );
    else if (Number.isNaN(Number(operand.text)))
      site.complain(`${check.kind} needs a number, not ${operand.text}`);
  }
}

export function compileAlternative(spec: PredicateSpec, path: FieldPath, scope: Scope): Alternative {
  const check = compileCheck(spec, path, scope);
  checkLiterals(check, path, scope.site);
  return {
    path,
    check,
    ...(spec.optional ? { optional: true } : {}),
    ...(spec.name === undefined ? {} : { name: spec.name }),
    ...scope.library.erratum(spec.erratum, scope.site),
  };
}

/** Lists a map's entries one spec at a time, with the short form `path: value` spelt out. */
export function* entriesOf<Spec extends PredicateSpec>(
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

export function compilePredicates(
  specs: PredicatesSpec | undefined,
  library: Library,
  site: Site,
  base = ROOT,
): Predicate[] {
  return [...entriesOf(specs ?? {}, { library, site, base })].map(({ spec, path, scope }) =>
    compileAlternative(spec, path, scope),
  );
}
