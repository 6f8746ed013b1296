/** A table is derived for every step that uses it, but each of its lines need be compiled and checked only once. */
import { memo } from "../../common/memo.js";
import type { Alternative, Predicate } from "../model.js";
import { formatPath, type FieldPath } from "../path.js";
import {
  compileAlternative,
  compilePredicates,
  entriesOf,
  type Scope,
} from "../predicates/compile-predicates.js";
import type { RowSpec, RowsSpec } from "../read/schema.js";
import type { ProblemList } from "../read/site.js";

export const pathText = memo(formatPath);

export class TableEntry {
  private compiled?: Alternative & { readonly place: string };
  private compiledGuards?: readonly Predicate[];

  constructor(
    readonly spec: RowSpec,
    readonly path: FieldPath,
    readonly scope: Scope,
  ) {}

  get predicate(): Alternative & { readonly place: string } {
    const { spec, path, scope } = this;
    return (this.compiled ??= { ...compileAlternative(spec, path, scope), place: scope.site.place });
  }

  get guards(): readonly Predicate[] {
    const { library, site, base } = this.scope;
    return (this.compiledGuards ??= compilePredicates(this.spec.if, library, site.at("if"), base));
  }
}

/** By the list that takes the problems, so that a line which was first compiled for another list complains again. */
const known = memo<ProblemList, Map<RowsSpec, Map<string, TableEntry[]>>>(() => new Map());

export function tableEntries(specs: RowsSpec, scope: Scope): TableEntry[] {
  const bySpecs = known(scope.library.log.problems);
  const byUse = bySpecs.get(specs) ?? new Map<string, TableEntry[]>();
  const use = `${pathText(scope.base)} ${scope.site.usedAt ?? ""}`;
  const entries =
    byUse.get(use) ??
    Array.from(entriesOf(specs, scope), (one) => new TableEntry(one.spec, one.path, one.scope));
  bySpecs.set(specs, byUse.set(use, entries));
  return entries;
}
