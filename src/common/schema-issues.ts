import type * as z from "zod";

export interface SchemaIssue {
  readonly keys: readonly PropertyKey[];
  readonly message: string;
}

/** An issue about the value's own type says only that this was the wrong arm of a union. */
function isWrongArm(issues: readonly z.core.$ZodIssue[]): boolean {
  return issues.every(
    (issue) =>
      issue.path.length === 0 &&
      (issue.code === "invalid_type" || (issue.code === "invalid_union" && issue.errors.every(isWrongArm))),
  );
}

/** Turns zod's issues into ones that point at the slip itself, inside unions too. */
export function schemaIssues(
  issues: readonly z.core.$ZodIssue[],
  base: readonly PropertyKey[] = [],
): SchemaIssue[] {
  return issues.flatMap((issue): SchemaIssue[] => {
    const keys = [...base, ...issue.path];
    const name = keys.findLast((key) => typeof key === "string") ?? "the file";
    if (issue.code === "unrecognized_keys") {
      return issue.keys.map((key) => ({ keys: [...keys, key], message: `unknown key "${key}"` }));
    }
    if (issue.code === "invalid_union") {
      const meant = issue.errors.find((arm) => !isWrongArm(arm));
      return meant
        ? schemaIssues(meant, keys)
        : [{ keys, message: `${name}: missing, or the wrong kind of value` }];
    }
    if (issue.code === "too_small" && issue.origin === "string")
      return [{ keys, message: `${name}: no value` }];
    return [{ keys, message: `${name}: ${issue.message.replace(/^Invalid (input|option): /, "")}` }];
  });
}
