/** A run's requests by their value at a path, so that asking whether an identifier is new stays cheap in a long session. */
import { addTo } from "../../common/grouping.js";
import { memo } from "../../common/memo.js";
import type { ObservedMessage } from "../../flows/exchange.js";
import type { Field } from "../../protocols/field.js";
import { formatSegments, type FieldPath } from "../../rules/path.js";
import { locate } from "./locate.js";

type Steps = readonly { readonly observed?: ObservedMessage | undefined }[];

interface PlacedRequest {
  readonly position: number;
  readonly observed: ObservedMessage;
}

const indexesOf = memo<Steps, Map<string, Map<string, PlacedRequest[]>>>(() => new Map());

/** Equal values have the same key. The kinds that have many spellings share one. */
function keyOf({ kind, value = "" }: Field): string {
  return kind === "text" || kind === "token" || kind === "uuid" ? value.toLowerCase() : "";
}

/** Every request that has the field's value at the path, and perhaps a few more. */
export function requestsWithValue(
  steps: Steps,
  { segments }: FieldPath,
  field: Field,
): readonly PlacedRequest[] {
  const indexes = indexesOf(steps);
  const path = formatSegments(segments);
  let index = indexes.get(path);
  if (!index) {
    indexes.set(path, (index = new Map<string, PlacedRequest[]>()));
    for (const [position, { observed }] of steps.entries()) {
      if (!observed?.message.isRequest) continue;
      for (const one of locate(observed.tree, segments).fields)
        addTo(index, keyOf(one), { position, observed });
    }
  }
  return index.get(keyOf(field)) ?? [];
}
