/** Gives each problem that a decoder found to the rule that covers its place most closely. */
import type { Field } from "../../protocols/field.js";
import type { CoreRule } from "../../rules/core/model.js";
import { isWithin } from "../../rules/path.js";
import { notableFields } from "../checks/message/notable-fields.js";
import type { Breach } from "../core/apply-rule.js";
import { upperFirst } from "../verdict/severity-policy.js";

const MOST_PROBLEMS_LISTED = 20;

/** `withContent` is false for the early chunks of a message, which share the body of the last. */
export function grammarBreaches(rules: readonly CoreRule[], tree: Field, withContent: boolean): Breach[] {
  const breaches: Breach[] = [];
  for (const { field, path } of notableFields(tree)) {
    if (!withContent && isWithin(path, "body")) continue;
    for (const { level, message, source } of field.problems ?? []) {
      const [rule] = rules
        .filter(({ problems, about }) => problems === level && (about === undefined || isWithin(path, about)))
        .sort((a, b) => (b.about?.length ?? 0) - (a.about?.length ?? 0));
      if (rule && rule.severity !== "off" && breaches.length < MOST_PROBLEMS_LISTED)
        breaches.push({
          rule,
          message: /^\S*-/.test(message) ? message : upperFirst(message),
          source,
          path: path === "" ? undefined : path,
          fields: [field],
          compared: [],
        });
    }
  }
  return breaches;
}
