/** Small helpers for the tests of MC protection. */
import { existsSync, readFileSync } from "node:fs";
import { packagePath } from "../../../src/common/package-root.js";
import type { Span } from "../../../src/protocols/field.js";
import type { Message } from "../../../src/protocols/message.js";
import { createKeyring } from "../../../src/protocols/protection/create-keyring.js";
import type { Keyring, McSecrets } from "../../../src/protocols/protection/keyring.js";
import { CLIENT, originOf, SERVER } from "./framing.js";
import { CSK, GMK, USER_ID } from "./sealing.js";

/** Within longer bytes, so that an offset from the wrong start shows. */
export function spanOf(content: Buffer | string): Span {
  const bytes = Buffer.concat([Buffer.from("before"), Buffer.from(content), Buffer.from("after")]);
  return { source: { label: "test", bytes, parents: [] }, start: 6, end: bytes.length - 5 };
}

/** By default it holds the CSK and the GMK, and knows the user. */
export function keyringWith(
  secrets: Partial<McSecrets> = {},
  messages: readonly Message[] = [],
): Promise<Keyring> {
  return createKeyring({ keys: [CSK, GMK], kms: [], userId: USER_ID, ...secrets }, messages);
}

/** A SIP MESSAGE, or with `protocol` an HTTP response, that arrives in one frame. */
export function carrying(
  frame: number,
  headers: readonly string[],
  body: Buffer | string,
  protocol: "sip" | "http" = "sip",
): Message {
  const isRequest = protocol === "sip";
  const head = [isRequest ? "MESSAGE sip:b@example.org SIP/2.0" : "HTTP/1.1 200 OK", ...headers, "", ""];
  const bytes = Buffer.concat([Buffer.from(head.join("\r\n")), Buffer.from(body)]);
  const flow = { source: CLIENT, destination: SERVER, transport: "TCP" } as const;
  return {
    ...originOf(frame),
    ...flow,
    protocol,
    start: isRequest ? "MESSAGE" : "200",
    isRequest,
    raw: { label: "test", bytes, parents: [] },
    problems: [],
  };
}

const VENDOR_FILE = packagePath("../shared/spec/security.md");
/** Other parties' vectors are read where they lie, and are no part of the project. */
export const HAS_VENDOR_VECTORS = existsSync(VENDOR_FILE);

export function vendorSection(number: string): string {
  return readFileSync(VENDOR_FILE, "utf8").split(`\n### ${number} `)[1]?.split("\n### ")[0] ?? "";
}

/** The values that a section lists under a name, each joined from its indented lines. */
export function vendorValues(section: string, name: string): string[] {
  const entries = vendorSection(section).matchAll(new RegExp(`^${name} +(\\S+(?:\\n +\\S+)*)`, "gm"));
  return Array.from(entries, ([, value = ""]) => value.replace(/\s/g, ""));
}
