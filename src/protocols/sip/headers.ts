/** The SIP headers that have a structure, and how each is read. */
import { leaf, amended } from "../build-field.js";
import { headerTable } from "../headers/block.js";
import {
  ADDRESS,
  CHALLENGE,
  CREDENTIALS,
  DATE,
  essential,
  faultUnless,
  IDENTITY,
  listOf,
  MEDIA_TYPE,
  NUMBER,
  once,
  plain,
  TEXT,
  WORD,
} from "../headers/readers.js";
import type { HeaderSyntax } from "../headers/readers.js";
import { splitParameters, unfolded } from "../headers/syntax.js";
import { groupsOf, sizeOf } from "../spans.js";
import { parseHostPort } from "../fields/uri.js";
import { hostAndPortFields, withUriParts } from "./address-parts.js";
import { addressSlip, callIdSlip, parameterSlip, routeSlip } from "./grammar.js";

const VIA: HeaderSyntax = {
  kind: "token",
  slipIn: parameterSlip,
  read(name, value) {
    const [main, parameters] = splitParameters(value, ["protocol", "transport"]);
    const [protocol, transport, sentBy] = groupsOf(
      main,
      /^([\w.-]+\s*\/\s*[\w.-]+)\s*\/\s*([\w-]+)\s+(.+)$/ds,
    );
    if (!protocol || !transport || !sentBy) {
      const field = leaf(name, "token", main, unfolded(main), parameters);
      return { ...field, fault: "is not a protocol, a transport and an address" };
    }
    // White space may stand around the slashes and the colon.
    const protocolText = unfolded(protocol).replace(/\s/g, "");
    const address = unfolded(sentBy)
      .replace(/(?<!\s)\s+:\s*|:\s+/g, ":")
      .trim();
    const hostPort = parseHostPort(address);
    const children = [
      leaf("protocol", "token", protocol, protocolText),
      leaf("transport", "token", transport),
      leaf("sent-by", "host-port", sentBy, address, hostPort ? hostAndPortFields(hostPort) : []),
      ...parameters,
    ];
    const field = leaf(name, "token", main, `${protocolText}/${unfolded(transport)} ${address}`, children);
    return faultUnless(hostPort !== undefined, field, "has no valid host and port");
  },
};

const CSEQ: HeaderSyntax = {
  kind: "text",
  read(name, value) {
    const [number, method] = groupsOf(value, /^(\d+)\s+(\S+)$/d);
    if (!number || !method) return { ...TEXT.read(name, value), fault: "is not a number and a method" };
    const children = [leaf("number", "number", number), leaf("method", "text", method)];
    const text = `${unfolded(number).replace(/^0+(?=\d)/, "")} ${unfolded(method)}`;
    return leaf(name, "text", value, text, children);
  },
};

const CALL_ID: HeaderSyntax = {
  kind: "text",
  slipIn: callIdSlip,
  read: (name, value) => faultUnless(sizeOf(value) > 0, TEXT.read(name, value), "is empty"),
};

/** A REGISTER removes all bindings with `*`. */
const CONTACT: HeaderSyntax = {
  kind: "uri",
  slipIn: addressSlip,
  read: (name, value) => (unfolded(value) === "*" ? leaf(name, "uri", value) : ADDRESS.read(name, value)),
};

const RACK: HeaderSyntax = {
  kind: "text",
  read(name, value) {
    const [rseq, number, method] = groupsOf(value, /^(\d+)\s+(\d+)\s+(\S+)$/d);
    const field = TEXT.read(name, value);
    if (!rseq || !number || !method) return { ...field, fault: "is not two numbers and a method" };
    const children = [
      leaf("rseq", "number", rseq),
      leaf("number", "number", number),
      leaf("method", "text", method),
    ];
    return amended(field, { children });
  },
};

/** MC services put a code of their own at the start of the text (TS 24.282 4.9). */
const WARNING: HeaderSyntax = {
  kind: "text",
  read(name, value) {
    const [code, agent, text] = groupsOf(value, /^(\d{3})\s+(\S+)\s+"(.*)"$/ds);
    const field = TEXT.read(name, value);
    if (!code || !agent || !text) return { ...field, fault: "is not a code, an agent and a quoted text" };
    const [mcCode] = groupsOf(text, /^(\d{3})(?:\s|$)/d);
    const children = [
      leaf("code", "number", code),
      leaf("agent", "token", agent),
      leaf("text", "text", text, unfolded(text)),
      ...(mcCode ? [leaf("mc-code", "number", mcCode)] : []),
    ];
    return amended(field, { children });
  },
};

const WORDS = listOf(WORD);
const PARTY: HeaderSyntax = once(essential({ ...ADDRESS, slipIn: addressSlip }));
const ADDRESSES = listOf(ADDRESS);
const ROUTE: HeaderSyntax = { ...ADDRESS, slipIn: routeSlip };

export const SIP_HEADERS = headerTable(
  "RFC 3261 7.3, 20, 25.1",
  {
    Accept: WORDS,
    "Accept-Contact": listOf({ ...WORD, slipIn: parameterSlip }),
    "Accept-Encoding": WORDS,
    "Accept-Language": WORDS,
    Allow: listOf(TEXT),
    "Allow-Events": WORDS,
    "Answer-Mode": WORD,
    Authorization: CREDENTIALS,
    "Call-ID": once(essential(CALL_ID)),
    Contact: essential(listOf(withUriParts(CONTACT))),
    "Content-Disposition": WORD,
    "Content-Encoding": WORDS,
    "Content-ID": TEXT,
    // The framing reports a length that is wrong or no number.
    "Content-Length": once(plain("number")),
    "Content-Transfer-Encoding": WORD,
    "Content-Type": once(essential(MEDIA_TYPE)),
    CSeq: once(essential(CSEQ)),
    Date: DATE,
    Event: WORD,
    Expires: once(NUMBER),
    "Feature-Caps": WORDS,
    From: PARTY,
    "History-Info": ADDRESSES,
    Identity: TEXT,
    "Info-Package": WORD,
    "Max-Forwards": once(essential(NUMBER)),
    "Min-Expires": NUMBER,
    "Min-SE": NUMBER,
    "P-Access-Network-Info": WORDS,
    "P-Asserted-Identity": listOf(IDENTITY),
    "P-Asserted-Service": WORDS,
    "P-Associated-URI": ADDRESSES,
    "P-Called-Party-ID": ADDRESS,
    "P-Preferred-Identity": listOf(IDENTITY),
    "P-Preferred-Service": WORDS,
    Path: listOf(withUriParts(ADDRESS)),
    Privacy: plain("token"),
    "Proxy-Authenticate": CHALLENGE,
    "Proxy-Authorization": CREDENTIALS,
    "Proxy-Require": WORDS,
    RAck: RACK,
    Reason: WORDS,
    "Record-Route": listOf(ROUTE),
    "Recv-Info": WORDS,
    "Refer-Sub": WORD,
    "Refer-To": ADDRESS,
    "Referred-By": ADDRESS,
    "Reject-Contact": WORDS,
    "Request-Disposition": WORDS,
    Require: WORDS,
    "Resource-Priority": WORDS,
    Route: listOf(withUriParts(ROUTE)),
    RSeq: NUMBER,
    "Security-Client": WORDS,
    "Security-Server": WORDS,
    "Security-Verify": WORDS,
    Server: TEXT,
    "Service-Route": listOf(withUriParts(ADDRESS)),
    "Session-Expires": once(essential(NUMBER)),
    "SIP-ETag": TEXT,
    "SIP-If-Match": TEXT,
    Subject: TEXT,
    "Subscription-State": WORD,
    Supported: WORDS,
    "Target-Dialog": WORD,
    To: PARTY,
    Unsupported: WORDS,
    "User-Agent": TEXT,
    Via: essential(listOf(VIA)),
    Warning: listOf(WARNING),
    "WWW-Authenticate": CHALLENGE,
  },
  {
    a: "Accept-Contact",
    b: "Referred-By",
    c: "Content-Type",
    d: "Request-Disposition",
    e: "Content-Encoding",
    f: "From",
    i: "Call-ID",
    j: "Reject-Contact",
    k: "Supported",
    l: "Content-Length",
    m: "Contact",
    o: "Event",
    r: "Refer-To",
    s: "Subject",
    t: "To",
    u: "Allow-Events",
    v: "Via",
    x: "Session-Expires",
    y: "Identity",
  },
);
