/** The pieces of a SIP URI and of a Via's address, for rows that compare only some of them. */
import { isIPv4 } from "node:net";
import { computed, otherName, group, amended } from "../build-field.js";
import type { Field } from "../field.js";
import type { HeaderSyntax } from "../headers/readers.js";
import { parseSipUri, type HostPort } from "../fields/uri.js";

const PART_NAMES = ["host", "port", "address"];

export function hostAndPortFields({ host, port }: HostPort): Field[] {
  return [
    computed("host", "host-port", host),
    ...(port === undefined ? [] : [computed("port", "number", port)]),
    ...(isIPv4(host) || host.includes(":") ? [computed("address", "host-port", host)] : []),
  ];
}

/** Gives an address header the child `uri`, where it holds a SIP URI. */
export function withUriParts(syntax: HeaderSyntax): HeaderSyntax {
  const read: HeaderSyntax["read"] = (name, value) => {
    const field = syntax.read(name, value);
    const uri = parseSipUri(field.value ?? "");
    if (!uri) return field;
    const parameters = Array.from(uri.parameters, ([key, text]) =>
      computed(PART_NAMES.includes(key) ? otherName(key) : key, "token", text),
    );
    const parts: Field = group("uri", undefined, [...hostAndPortFields(uri), ...parameters]);
    return amended(field, { children: [...field.children, parts] });
  };
  return { ...syntax, read };
}

/** Gives a Request-URI that has parameters the child `without-parameters`. */
export function withBareUri(field: Field): Field {
  const bare = /^(sips?:(?:[^@]*@)?[^;@]+);/i.exec(field.value ?? "")?.[1];
  return bare === undefined
    ? field
    : amended(field, { children: [computed("without-parameters", "uri", bare)] });
}
