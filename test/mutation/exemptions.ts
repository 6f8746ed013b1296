/** The rows that get no mutant here, and why. */
import { formatPath } from "../../src/rules/path.js";
import { operandsOf, pathsOf } from "../../src/rules/references.js";
import type { Place } from "./prove-row.js";

const OF_SIGN_IN = /^(?:register|security-|token-response|ipsec)/;

/** An example holds one test case, so no sign-in comes before its messages. */
function needsSignIn({ row }: Place): boolean {
  const facts = [row, ...row.guards.filter(({ check }) => check.kind !== "absent")];
  const isStatedThere = operandsOf(row).some((one) => one.kind === "pixit" && one.name === "tsc_MCX_CSK_ID");
  const isOfSignIn = (fact: (typeof facts)[number]) =>
    pathsOf(fact).every((path) => OF_SIGN_IN.test(formatPath(path)));
  return (
    isStatedThere || facts.some(isOfSignIn) || pathsOf(row).some((path) => OF_SIGN_IN.test(formatPath(path)))
  );
}

/** By the table, the path, and the kind of check. */
const EXCUSES: readonly (readonly [RegExp, string])[] = [
  [
    /^(?:file-url-from-ss|msrp-notification-from-\w+|6\.1\.1[12]\S+) body\/signalling present$/,
    "without it, the message is not bound to the step",
  ],
  [/^5\.5\.3\.13\.1-1 .*message-id fresh$/, "no earlier request has a Message ID"],
  [/^off-network-sds .*message-id fresh$/, "an SDS with the same ID counts as a repeat"],
  [
    /^6\.1\.11\.3\.3-[78] body\/payload present$/,
    "content is judged at the last chunk, and its type at each",
  ],
  [/ repeat\/number at-most$/, "the step has no conforming message to start from"],
  [/^5\.5\.12\.1-1 transport one-of$/, "an example's MSRP always takes the transport of its SDP"],
  [/ chunk\/range-base same-as$/, "no example has three chunks"],
  [
    /^sip-message header\/Content-Type present$/,
    "no edit takes the header from a message that keeps its body",
  ],
  [/\/secured-payload\/holds one-of$/, "the encoders seal only Payload elements"],
  [/ body\/xml none-of$/, "no edit adds a part of another MC service"],
  [/ body\/mikey\/i-message present$/, "every MIKEY part decodes to one"],
  [
    /^6\.(?:2\.13\.3\.3-10|1\.11\.3\.3-20) header\/Content-Length (?:any|one)-of$/,
    "another length leaves the response unfinished",
  ],
];

export function excuseFor(places: readonly Place[]): string | undefined {
  if (places.every(needsSignIn)) return "it compares with a sign-in before the run";
  const [{ row }] = places;
  if (row.table === "offered-file" && row.basis === "should") return "no example offers a protected file";
  return EXCUSES.find(([pattern]) =>
    pattern.test(`${row.table} ${formatPath(row.path)} ${row.check.kind}`),
  )?.[1];
}
