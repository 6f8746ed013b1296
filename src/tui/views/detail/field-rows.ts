/** The field trees of a detail, as the rows that are unfolded. */
import { remarksOf } from "../../../judge/reporting/message-report.js";
import { valueAt, allFields, type Field } from "../../../protocols/field.js";
import { summarise } from "../../../protocols/fields/summary.js";
import type { Entry } from "../line.js";
import type { Decoded } from "../../data/model.js";
import type { Detail, Focus } from "../../state/state.js";

export interface FieldRow extends Focus {
  readonly field: Field;
  readonly isOpen: boolean;
}

export function labelOf({ message: { protocol, start, isRequest, cseq }, tree }: Decoded): string {
  const method = cseq?.split(/\s+/).at(-1);
  const status = isRequest ? [] : [valueAt(tree, "reason"), method && `(${method})`];
  const name = [protocol.toUpperCase(), start, ...status].filter(Boolean).join(" ");
  const about =
    summarise(tree) || (isRequest ? (valueAt(tree, "request-uri") ?? valueAt(tree, "target")) : "");
  return about ? `${name}  ${about}` : name;
}

/** A field whose own value tells its content starts folded, unless there is a problem inside. */
function startsOpen(field: Field): boolean {
  return !field.value || field.kind === "group" || allFields(field).some(({ problems }) => problems?.length);
}

export function fieldRows({ messages, isOpen: byHand, isAllOpen }: Detail): FieldRow[] {
  const rows: FieldRow[] = [];
  const visit = (decoded: Decoded, field: Field, above: readonly Field[]): void => {
    const trail = [...above, field];
    const isOpen =
      field.children.length > 0 && (byHand.get(field) ?? (isAllOpen === true || startsOpen(field)));
    rows.push({ decoded, trail, field, isOpen });
    if (isOpen) for (const child of field.children) visit(decoded, child, trail);
  };
  for (const decoded of messages) visit(decoded, decoded.tree, []);
  return rows;
}

export function pathOf({ trail }: Focus): string {
  return trail
    .slice(1)
    .map(({ name }) => name)
    .join("/");
}

export function remarkEntries(field: Field): Entry[] {
  return remarksOf(field).map((text) => ({ label: "remark", text, style: "yellow" }));
}
