import { memo } from "../../../common/memo.js";
import type { Field } from "../../../protocols/field.js";

export interface Notable {
  readonly field: Field;
  /** Empty for the root. */
  readonly path: string;
}

/** The fields of a tree that have a problem or are protected, in document order. */
export const notableFields = memo((tree: Field): Notable[] => {
  const found: Notable[] = [];
  const names: string[] = [];
  const visit = (field: Field): void => {
    if (field.problems?.length || field.protection) found.push({ field, path: names.join("/") });
    for (const child of field.children) {
      names.push(child.name);
      visit(child);
      names.pop();
    }
  };
  visit(tree);
  return found;
});
