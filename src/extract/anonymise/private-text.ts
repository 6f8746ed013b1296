/** What is private in any text, known by its form: in a header, SDP, XML, JSON or a field of a binary message. */

export const KINDS = [
  "identities",
  "names",
  "host names",
  "IP addresses",
  "device identifiers",
  "cells and locations",
  "tokens and passwords",
  "user content",
  "values given with --hide",
] as const;
export type Kind = (typeof KINDS)[number];

export interface PrivateRange {
  readonly kind: Kind;
  readonly start: number;
  readonly end: number;
}

const HOST = String.raw`([a-z\d][\w.-]*)`;
const SIP = String.raw`(?<![\w:.-])(?:sips?:)+`;
/** What follows a SIP URI's user part. */
const THEN_HOST = String.raw`[^\s<>",@/]{0,200}@`;
const line = (names: string): string => String.raw`^(?:${names})[ \t]*:[ \t]*`;

/** In each, the group is the private part. */
const FORMS: Readonly<Partial<Record<Kind, readonly string[]>>> = {
  identities: [
    String.raw`(?<![\w.+\x80-\xff-])([\w.+\x80-\xff-]{1,200})@[a-z\d[]`,
    String.raw`${SIP}([^\s@<>",;/]+)(?=${THEN_HOST})`,
    String.raw`\btel:([+\d().-]+)`,
    String.raw`\busername="([^"\r\n]+)"`,
    String.raw`^o=(\S+)`,
  ],
  names: [
    String.raw`"([^"<>\r\n]+)"[ \t]*<(?:sips?|tel):`,
    String.raw`${line(String.raw`From|To|f|t|Contact|m|P-\w+-Identity|Referred-By`)}([^"<>\r\n:]+?)[ \t]*<`,
    String.raw`${line("Organization|P-Visited-Network-ID")}(.+)`,
    String.raw`^[ep]=(.+)`,
  ],
  "host names": [
    String.raw`(?<=[\w\x80-\xff])@${HOST}`,
    String.raw`${SIP}(?!${THEN_HOST})${HOST}`,
    String.raw`\b(?:https?|msrps?|wss?)://(?!${THEN_HOST})${HOST}`,
    String.raw`SIP/2\.0/\w+[ \t]+${HOST}`,
    String.raw`${line("Host")}${HOST}`,
    String.raw`\b(?:maddr|realm|phone-context|orig-ioi|term-ioi|icid-generated-at|domain)="?${HOST}`,
    String.raw`\bIN IP[46] ${HOST}(?![\w.:-])`,
  ],
  "device identifiers": [
    String.raw`\burn:uuid:([\da-f-]+)`,
    // An IMEI's last digit is a spare one, which must be 0.
    String.raw`\burn:gsma:imei:(\d+(?:-\d\d+)*)`,
    String.raw`\b(?:imei|imeisv|imsi|msisdn|iccid)[=: ]+"?(\d{6,})`,
    String.raw`${line("User-Agent|Server")}(.+)`,
  ],
  "cells and locations": [
    String.raw`\b(?:utran-cell-id-3gpp|utran-sai-3gpp|cgi-3gpp|ci-3gpp2|i-wlan-node-id|(?:dsl|eth|fiber|gstn)-location)="?([\w:-]+)`,
    String.raw`\bgeo:([\d.,-]+)`,
  ],
  "user content": [
    String.raw`\bname:"([^"\r\n]+)"`,
    String.raw`\bfilename\*?=(?:"|[\w-]+'[\w-]*')?([^";\r\n]+)`,
    String.raw`\bfile-description:(.+)`,
    String.raw`\bhash:[\w-]+:((?:[\da-f]{2}:)+[\da-f]{2})`,
    String.raw`${line("Subject|s")}(.+)`,
    String.raw`^i=(.+)`,
  ],
};

const PATTERNS = KINDS.flatMap((kind) =>
  (FORMS[kind] ?? []).map((form) => ({ kind, pattern: new RegExp(form, "dgim") })),
);

/** They stand in namespaces and in the standards' own URIs. Addresses have stand-ins of their own. */
const PUBLIC =
  /^(?:(?:[\w.-]+\.)?(?:w3|3gpp|ietf|openmobilealliance|opengis|oasis-open)\.(?:org|net)|mc1-encryption\.3gppnetwork\.org|anonymous(?:\.invalid)?|localhost|[\d.]+\.\d+\.\d+\.\d+|\W*)$/i;

export function privateRanges(text: string): PrivateRange[] {
  return PATTERNS.flatMap(({ kind, pattern }) =>
    Array.from(text.matchAll(pattern)).flatMap(({ indices, 1: value = "" }) => {
      const [start, end] = indices?.[1] ?? [0, 0];
      return PUBLIC.test(value) ? [] : { kind, start, end };
    }),
  );
}
