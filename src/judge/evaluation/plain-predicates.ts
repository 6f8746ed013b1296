/** Most predicates are about one readable field of the message itself. These are settled without making any list. */
import { memo } from "../../common/memo.js";
import { isSameName, type Field } from "../../protocols/field.js";
import type { Check, Comparison, Predicate } from "../../rules/model.js";
import { parameterAt } from "../../rules/pixit-path.js";
import { compare } from "./compare.js";
import type { EvaluationContext } from "./evaluate.js";
import { isDeniedFeature } from "./locate.js";

/** Predicates come in many shapes, which makes them slow to read. This is what matters of one, always in the same shape. */
interface Plain {
  readonly names: readonly string[];
  readonly kind: Check["kind"];
  /** Its outcome for an absent field, where that needs no look at anything else. */
  readonly ifAbsent: boolean | undefined;
  /** Of a comparison with fixed values. */
  readonly literals: readonly string[] | undefined;
}

const plainFormOf = memo(({ path, check, optional = false }: Predicate): Plain | false => {
  const { kind } = check;
  const isPlain = path.message === "self" && path.segments.every(({ filters }) => filters.length === 0);
  if (!isPlain || parameterAt(path) !== undefined || ["any-of", "copies", "todo"].includes(kind))
    return false;
  const operands = "operands" in check ? check.operands : [];
  const literals = operands.flatMap((operand) => (operand.kind === "literal" ? operand.text : []));
  return {
    names: path.segments.map(({ name }) => name),
    kind,
    ifAbsent: optional || kind === "absent" || (kind === "same-as" ? undefined : false),
    literals: literals.length > 0 && literals.length === operands.length ? literals : undefined,
  };
});

/** Undefined where it takes the whole evaluation to tell. */
export function holdsPlainly(predicate: Predicate, context: EvaluationContext): boolean | undefined {
  const plain = plainFormOf(predicate);
  if (!plain || context.passedOver?.length) return undefined;
  const self = context.messages("self");
  let field = self === "unseen" ? undefined : self[0]?.tree;
  if (!field) return undefined;
  for (const name of plain.names) {
    let found: Field | undefined;
    for (const child of field.children) {
      if (!isSameName(child.name, name)) continue;
      if (found || isDeniedFeature(field, child)) return undefined;
      found = child;
    }
    if (!found) return field.hidden === undefined ? plain.ifAbsent : undefined;
    field = found;
  }
  const { kind, literals } = plain;
  if (kind === "present" || kind === "absent") return kind === "present";
  return literals && field.value !== undefined ? compare(kind as Comparison, [field], literals) : undefined;
}
