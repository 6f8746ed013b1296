/** An HTTP/2 message is kept in the form of HTTP/1.1, so that the same decoder and the same rows serve both. */
import { shorten } from "../../../common/printable.js";
import type { Origin } from "../../../network/traffic.js";
import { malformed, ungrammatical } from "../../build-field.js";
import type { Problem } from "../../field.js";
import type { StartLine } from "../../framing/start-line.js";
import type { Piece, Segment } from "../../framing/stream-buffer.js";
import type { Message } from "../../message.js";
import { HTTP_SYNTAX } from "../syntax.js";
import type { HeaderList } from "./header-blocks.js";

const VERSION = "HTTP/2.0";
const CONNECTION_SPECIFIC = new Set([
  "connection",
  "proxy-connection",
  "keep-alive",
  "transfer-encoding",
  "upgrade",
]);

function valueOf(headers: HeaderList, wanted: string): string | undefined {
  return headers.find(({ name }) => name === wanted)?.value;
}

function headerProblems(headers: HeaderList, isRequest: boolean): Problem[] {
  const needed = !isRequest
    ? []
    : valueOf(headers, ":method") === "CONNECT"
      ? [":authority"]
      : [":method", ":scheme", ":path"];
  const problems = needed
    .filter((name) => !valueOf(headers, name))
    .map((name) => malformed(`The request has no ${name}`, "RFC 9113 8.3.1"));
  for (const { name, value } of headers) {
    const shown = shorten(name, 40);
    if (/[\0- A-Z]|.:/.test(name))
      problems.push(
        ungrammatical(`The header name "${shown}" has a capital, a colon or a space`, "RFC 9113 8.2.1"),
      );
    if (/[\0\r\n]/.test(value))
      problems.push(malformed(`The header ${shown} holds a line break or a zero`, "RFC 9113 8.2.1"));
    if (CONNECTION_SPECIFIC.has(name))
      problems.push(ungrammatical(`HTTP/2 does not allow the header ${name}`, "RFC 9113 8.2.2"));
  }
  return problems;
}

/** `:authority` stands for Host (RFC 9113 8.3.1). Transfer-Encoding is left out, since the body is not chunked. */
function headText(headers: HeaderList, { isRequest, start }: StartLine): string {
  const authority = valueOf(headers, ":authority");
  const host =
    authority === undefined || valueOf(headers, "host") !== undefined ? [] : [`host: ${authority}`];
  const lines = [
    isRequest
      ? `${start} ${valueOf(headers, ":path") ?? authority ?? "*"} ${VERSION}`
      : `${VERSION} ${start} `,
    ...host,
    ...headers
      .filter(({ name }) => !name.startsWith(":") && name !== "transfer-encoding")
      .map(({ name, value }) => `${name}: ${value}`),
  ];
  return `${lines.map((line) => line.replace(/[\r\n]/g, " ")).join("\r\n")}\r\n\r\n`;
}

/** A request or response whose stream has not ended yet. */
export class OpenMessage {
  readonly line: StartLine;
  /** Set once some of its data is known to be missing. */
  incomplete: Message["incomplete"];
  size = 0;
  private readonly chunks: Buffer[] = [];
  private readonly segments: Segment[] = [];
  private readonly headBytes: number;

  constructor(
    private readonly headers: HeaderList,
    origin: Origin,
  ) {
    const status = valueOf(headers, ":status");
    const start = status ?? valueOf(headers, ":method") ?? "?";
    this.line = { protocol: "http", syntax: HTTP_SYNTAX, start, isRequest: status === undefined };
    this.add(Buffer.from(headText(headers, this.line), "latin1"), origin);
    this.headBytes = this.size;
  }

  /** Empty bytes add only their frames, as the end of a stream does. */
  add(bytes: Buffer, origin: Origin): void {
    if (this.incomplete) return;
    this.chunks.push(bytes);
    this.segments.push({ end: (this.size += bytes.length), origin });
  }

  get piece(): Piece {
    return { bytes: Buffer.concat(this.chunks), segments: this.segments };
  }

  problems(): Problem[] {
    const problems = headerProblems(this.headers, this.line.isRequest);
    const declared = valueOf(this.headers, "content-length");
    const actual = this.size - this.headBytes;
    // The answer to a HEAD, and a 304, state the length of content that they do not carry.
    const isExempt = this.incomplete !== undefined || (!this.line.isRequest && actual === 0);
    if (declared === undefined || isExempt || (/^\d+$/.test(declared) && Number(declared) === actual))
      return problems;
    return [
      ...problems,
      malformed(
        `Content-Length is ${shorten(declared, 20)}, but the body has ${actual} bytes`,
        "RFC 9113 8.1.1",
      ),
    ];
  }
}
