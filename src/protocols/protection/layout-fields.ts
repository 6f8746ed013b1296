/** What rules can ask of any protected content: its layout, and the kind of its key. */
import { computed } from "../build-field.js";
import type { Field } from "../field.js";
import { purposeOf } from "./key-id.js";

/** The value is `standard`, or the ways in which the content departs from the layout of the official test suite. */
export function layoutField(departures: readonly (string | false | undefined)[]): Field {
  const found = departures.filter((text) => typeof text === "string");
  return computed("layout", "text", found.length === 0 ? "standard" : found.join(", "));
}

/** The id's purpose tag shows the kind without any key. */
export function keyKindField(keyId: string): Field {
  return computed("key-kind", "token", purposeOf(keyId) ?? "unassigned");
}

export function keyFields(keyId: string | undefined): Field[] {
  return keyId === undefined ? [] : [computed("key-id", "token", keyId), keyKindField(keyId)];
}

/** A key name is the base64 of the key's four-octet id. */
export function keyNameDeparture(keyName: string | undefined): string | false {
  return (
    keyName !== undefined && !/^[a-z\d+/]{6}==$/i.test(keyName) && "a key name that is no key id in base64"
  );
}
