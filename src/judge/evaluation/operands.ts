/** What a predicate reads: the fields at a path of some message, and the values that they are compared with. */
import type { Field } from "../../protocols/field.js";
import { describeMessage } from "../../rules/describe.js";
import type { Operand } from "../../rules/model.js";
import { formatPath, type FieldPath } from "../../rules/path.js";
import type { EvaluationContext, Outcome } from "./evaluate.js";
import { locate, Located } from "./locate.js";

const NONE: readonly never[] = [];
/** A message that is known to be absent. */
const NO_MESSAGE = new Located(NONE, undefined, 0, undefined);

export function find({ message, segments }: FieldPath, context: EvaluationContext): Located {
  const messages = context.messages(message);
  if (messages === "unseen" || messages.length === 0) {
    if (messages !== "unseen" && segments.length === 0) return NO_MESSAGE;
    return new Located(NONE, `${describeMessage(message)} is not in the capture`, 0, undefined);
  }
  const only = messages.length === 1 ? messages[0] : undefined;
  if (only) return locate(only.tree, segments, context.passedOver);
  return messages
    .map(({ tree }) => locate(tree, segments, context.passedOver))
    .reduce(
      (all, one) =>
        new Located([...all.fields, ...one.fields], all.hidden ?? one.hidden, one.depth, one.above),
    );
}

export function hiddenOutcome(cause: string, { fields, above }: Located): Outcome {
  // A message that is there has at least its root to show.
  return { state: "hidden", cause, isMessageMissing: fields.length === 0 && !above };
}

export function hiddenValue({ fields, hidden }: Located): string | undefined {
  return (
    hidden ?? fields.find(({ value, hidden: cause }) => value === undefined && cause !== undefined)?.hidden
  );
}

export interface Values {
  readonly values: readonly string[];
  readonly fields: readonly Field[];
  /** Why the values are not known. */
  readonly unknown: Outcome | undefined;
}

function known(value: string): Values {
  return { values: [value], fields: NONE, unknown: undefined };
}

function notKnown(unknown: Outcome | undefined): Values {
  return { values: NONE, fields: NONE, unknown };
}

export function valuesAt(path: FieldPath, context: EvaluationContext, plus?: number): Values {
  const found = find(path, context);
  const cause = hiddenValue(found);
  if (cause !== undefined) return notKnown(hiddenOutcome(cause, found));
  const { fields } = found;
  const values = fields.map(({ value = "" }) => (plus === undefined ? value : String(Number(value) + plus)));
  // A header block that was cut may have had more values.
  const cut = found.ancestors.find(({ name }) => name === "header")?.hidden;
  if (cut !== undefined) return { values, fields, unknown: { state: "hidden", cause: cut } };
  if (values.length > 0) return { values, fields, unknown: undefined };
  return notKnown({ state: "unfounded", cause: `there is no ${formatPath(path)} to compare with` });
}

export function valuesOf(operand: Operand, context: EvaluationContext): Values {
  if (operand.kind === "literal") return known(operand.text);
  if (operand.kind === "field") return valuesAt(operand.path, context, operand.plus);
  const { settings } = context;
  if (operand.kind === "pixit") {
    const value = settings.confirmedValue(operand.name);
    if (value !== undefined) return known(value);
    return notKnown(
      settings.isNeeded(operand.name) ? { state: "unchecked", parameter: operand.name } : undefined,
    );
  }
  const parameter = operand.names.find((name) => settings.confirmedValue(name) === undefined);
  if (parameter !== undefined) return notKnown({ state: "unchecked", parameter });
  return known(
    operand.text.replace(/\{([^{}]*)\}/g, (_, name: string) => settings.confirmedValue(name) ?? ""),
  );
}
