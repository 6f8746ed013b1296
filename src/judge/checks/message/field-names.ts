/** What an engineer calls the field at a path. */
import { formatSegments, type Segment } from "../../../rules/path.js";

export interface FieldName {
  /** Without an article, such as "request type". */
  readonly name: string;
  /** The header or part that holds it, such as "MCData-Info". Missing where that is the message itself. */
  readonly holder?: string;
}

type Names = Readonly<Partial<Record<string, string>>>;

const OF_MESSAGES: Names = {
  "request-uri": "Request-URI",
  uri: "URL",
  version: "protocol version",
  transaction: "transaction id",
  data: "content",
  "ip/time-to-live": "IP time-to-live",
  "udp/destination-port": "UDP destination port",
  "dialog/remote-target": "other side's latest Contact",
  "dialog/next-cseq": "next CSeq number of the dialog",
  "chunk/message-size": "size of the whole message",
  "end-line/flag": "continuation flag",
  "end-line/transaction": "end-line's transaction id",
};

const PARTS: Names = {
  sdp: "SDP",
  "mcdata-info": "MCData-Info",
  "resource-lists": "resource list",
  mikey: "MIKEY part",
  signatures: "signature part",
  "octet-stream": "file part",
  json: "JSON body",
  xml: "XML body",
  form: "form",
};

const IN_SDP: Names = {
  version: "v= line",
  origin: "o= line",
  "session-name": "s= line",
  timing: "t= line",
  connection: "c= line",
  media: "m= line",
  "sess-id": "session id",
  "sess-version": "session version",
  position: "place among the body's parts",
  port: "port",
  protocol: "transport protocol",
  format: "format list",
  direction: "direction",
};

const IN_OTHER_PARTS: Names = {
  "request-type": "request type",
  "mcdata-request-uri": "request URI",
  "mcdata-calling-user-id": "calling user ID",
  "mcdata-called-party-id": "called party ID",
  "mcdata-calling-group-id": "calling group ID",
  "mcdata-client-id": "client ID",
  "mcdata-controller-psi": "controller PSI",
  "mcdata-access-token": "access token",
  "conversation-id": "Conversation ID",
  "message-id": "Message ID",
  "in-reply-to": "InReplyTo message ID",
  "sender-id": "Sender MCData user ID",
  "recipient-id": "Recipient MCData user ID",
  "group-id": "MCData group ID",
  payload: "Payload element",
  "application-id": "Application ID",
  "extended-application-id": "Extended application ID",
};

/** Children of a header that are pieces of its value, and no parameters. */
const HEADER_PIECES =
  /^(?:number|method|start|end|total|host|port|sent-by|protocol|transport|token|tag|branch)$/;
/** Their fields are named in hyphenated plain words. */
const BINARY_PARTS = ["signalling", "payload", "mikey"];
const ORDINALS = ["first", "second", "third"];

/** Such as "second Via header" and "Accept-Contact header with +g.3gpp.mcdata.sds". */
function qualified(noun: string, { filters }: Segment): string {
  return filters.reduce((name, filter) => {
    if ("index" in filter) return `${ORDINALS[filter.index - 1] ?? `${filter.index}th`} ${name}`;
    const sides = [filter.child.join("/"), filter.value ?? ""].filter((side) => side !== "");
    return `${name} ${filter.child.length === 0 ? "for" : "with"} ${sides.join("=")}`;
  }, noun);
}

function headerName(header: Segment, below: readonly Segment[]): FieldName {
  const holder = qualified(`${header.name} header`, header);
  const last = below.at(-1);
  if (!last) return { name: holder };
  const kind = last.name.startsWith("+") ? "feature tag " : HEADER_PIECES.test(last.name) ? "" : "parameter ";
  return { name: qualified(kind + last.name, last), holder };
}

function memberName(part: string, below: readonly Segment[], { name }: Segment): string {
  if (below[0]?.name === "header" && below.length === 2) return `${name} header`;
  if (part === "sdp") {
    const isAttribute = below.length === 1 || (below.length === 2 && below[0]?.name === "media");
    return IN_SDP[name] ?? (isAttribute && !/^(?:position|size)$/.test(name) ? `a=${name} line` : name);
  }
  return IN_OTHER_PARTS[name] ?? (BINARY_PARTS.includes(part) ? name.replaceAll("-", " ") : name);
}

function partName(part: Segment, below: readonly Segment[]): FieldName {
  const holder = qualified(PARTS[part.name] ?? `${part.name} part`, part);
  const last = below.at(-1);
  return last ? { name: qualified(memberName(part.name, below, last), last), holder } : { name: holder };
}

export function nameField(segments: readonly Segment[]): FieldName {
  const [first, second, ...below] = segments;
  if (second && first?.name === "header") return headerName(second, below);
  if (second && first?.name === "body" && second.name !== "size") return partName(second, below);
  const path = formatSegments(segments);
  return { name: OF_MESSAGES[path] ?? path.replace(/[/-]/g, " ") };
}

/** As the subject of a sentence, such as "the request type in the MCData-Info". */
export function theField(segments: readonly Segment[]): string {
  const { name, holder } = nameField(segments);
  return holder === undefined ? `the ${name}` : `the ${name} in the ${holder}`;
}
