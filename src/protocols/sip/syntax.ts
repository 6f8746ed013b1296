import { TRANSPORTS } from "../../network/traffic.js";
import { headerPattern } from "../framing/head.js";
import { MAX_MESSAGE_BYTES } from "../framing/limits.js";
import { type TextSyntax, TOKEN } from "../framing/text-syntax.js";

const METHODS =
  "INVITE|ACK|BYE|CANCEL|OPTIONS|REGISTER|PRACK|SUBSCRIBE|NOTIFY|PUBLISH|INFO|REFER|MESSAGE|UPDATE";

const VIA = headerPattern("via", "v");

export const SIP_SYNTAX: TextSyntax = {
  protocol: "sip",
  layout: "RFC 3261 7",
  maxMessageBytes: MAX_MESSAGE_BYTES.sip,
  openers: [...METHODS.split("|").map((method) => `${method} `), "SIP/"],
  response: /^[ \t]*SIP\/[\d.]*[ \t]+(\S+)/i,
  request: new RegExp(`^[ \\t]*(${TOKEN})[ \\t](?:.*[ \\t])?SIP/[\\d.]*[ \\t]*$`, "is"),
  embedded: new RegExp(`(?:${METHODS}) +\\S+ +SIP/\\d+\\.\\d+$|(?<!")SIP/\\d\\.\\d +\\d{3}(?: |$)`),
  cutRequest: new RegExp(`^(${METHODS}) +<?(?:sips?|tel|urn):`, "i"),
  mayLackVersion: true,
  statedTransport(headers) {
    const named = /^[^/]*\/[^/]*\/\s*(\w+)/.exec(headers.values(VIA)[0] ?? "")?.[1]?.toUpperCase();
    return TRANSPORTS.find((transport) => transport === named);
  },
  identifiers: { callId: headerPattern("call-id", "i"), cseq: headerPattern("cseq") },
};
