import { MAX_MESSAGE_BYTES } from "../framing/limits.js";
import { type TextSyntax, TOKEN } from "../framing/text-syntax.js";

const METHODS = "GET|HEAD|POST|PUT|DELETE|CONNECT|OPTIONS|TRACE|PATCH";

export const HTTP_SYNTAX: TextSyntax = {
  protocol: "http",
  layout: "RFC 9112 2",
  maxMessageBytes: MAX_MESSAGE_BYTES.http,
  openers: [...METHODS.split("|").map((method) => `${method} `), "HTTP/"],
  response: /^HTTP\/[\d.]*[ \t]+(\S+)/i,
  request: new RegExp(`^(${TOKEN})[ \\t](?:.*[ \\t])?HTTP/[\\d.]*[ \\t]*$`, "is"),
  embedded: new RegExp(`(?:${METHODS}) +\\S+ +HTTP/1\\.\\d$|(?<!")HTTP/1\\.\\d +\\d{3}(?: |$)`),
  cutRequest: new RegExp(`^(${METHODS}) +(?:/|https?://)`),
  mayLackHeaders: true,
};
