import type { Place } from "./prove-row.js";

export function excuseFor(places: readonly Place[]): string | undefined {
  return places.length === 0 ? "no step has it" : undefined;
}
