/** What the steps of a procedure get from the calls that led to them. */
import type { NodeSpec } from "../read/schema.js";
import type { Site } from "../read/site.js";

/** A step that calls a procedure. */
export interface Call {
  readonly procedure: string;
  readonly spec: NodeSpec;
  readonly site: Site;
  /** The index of the procedure's first step. */
  readonly first: number;
}

export type Override = NonNullable<NodeSpec["with"]>[string];

/** What other steps call a step: its label, behind those of its callers. A call without a label adds nothing. */
export function keyOf(label: string, calls: readonly Call[]): string {
  return [...calls.flatMap(({ spec }) => spec.id ?? []), label].join("/");
}

/** What each caller's `with` gives for a step, the innermost first. */
export function overridesOf(label: string, calls: readonly Call[]): { spec: Override; site: Site }[] {
  return calls
    .flatMap((call, depth) => {
      const name = keyOf(label, calls.slice(depth + 1));
      const spec = call.spec.with?.[name];
      return spec ? [{ spec, site: call.site.at("with", name) }] : [];
    })
    .reverse();
}

/** `./2` is step 2 of the same procedure, and `../2` is that of its caller. Any other name is the test case's. */
export function resolveStepName(name: string, calls: readonly Call[]): string {
  const [prefix] = /^(\.\.?\/)+/.exec(name) ?? [];
  if (prefix === undefined) return name;
  const levelsUp = prefix.split("/").filter((part) => part === "..").length;
  return keyOf(name.slice(prefix.length), calls.slice(0, Math.max(0, calls.length - levelsUp)));
}

/** Rows or predicates, with every step that their paths name resolved. */
export function withResolvedSteps<Rules>(rules: readonly Rules[], calls: readonly Call[]): readonly Rules[] {
  const text = JSON.stringify(rules);
  if (!/"\.\.?\//.test(text)) return rules;
  return JSON.parse(text, (key, value: unknown) =>
    key === "steps" ? (value as string[]).map((name) => resolveStepName(name, calls)) : value,
  ) as Rules[];
}
