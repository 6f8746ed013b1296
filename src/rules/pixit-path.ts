/** `pixit/NAME` is the value of a parameter, so that a row can depend on what the lab declares. */
import type { FieldPath } from "./path.js";

export const PIXIT_GROUP = "pixit";

export function pixitPath(parameter: string): FieldPath {
  return { message: "self", segments: [PIXIT_GROUP, parameter].map((name) => ({ name, filters: [] })) };
}

export function parameterAt({ segments: [group, parameter] }: FieldPath): string | undefined {
  return group?.name === PIXIT_GROUP ? parameter?.name : undefined;
}
