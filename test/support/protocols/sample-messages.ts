/** Sound messages that together reach every decoder. */
import { hex, joinBytes, lines, multipart } from "./decoding.js";

const SDP = lines(
  "v=0",
  "o=- 1 1 IN IP4 192.0.2.10",
  "s=-",
  "c=IN IP4 192.0.2.10",
  "t=0 0",
  "m=message 2855 TCP/MSRP *",
  "a=sendrecv",
  "a=path:msrp://192.0.2.10:2855/s1;tcp",
  "a=accept-types:a/b c/d",
  "a=setup:actpass",
);
const INFO =
  '<?xml version="1.0"?><mcdatainfo xmlns="urn:3gpp:ns:mcdataInfo:1.0"><!-- é --><mcdata-Params>' +
  "<mcdata-access-token><mcdataString>abc</mcdataString></mcdata-access-token><request-type>a&amp;b</request-type>" +
  '<mcdata-request-uri type="Normal"><mcdataURI>sip:g@example.org</mcdataURI></mcdata-request-uri>' +
  "<anyExt><a>1</a></anyExt></mcdata-Params></mcdatainfo>";
const LIST =
  '<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="sip:b@x"/></list></resource-lists>';
const MCDATA = multipart(
  [
    "Content-Type: application/vnd.3gpp.mcdata-signalling",
    hex(`01 ${"01".repeat(37)} 22 01 81 7d 0002 01 61`),
  ],
  ["Content-Type: application/vnd.3gpp.mcdata-payload", hex("03 02 78 0002 01 48 78 0003 0a 006a")],
);

export const SAMPLE_MESSAGES: readonly Buffer[] = [
  joinBytes(
    lines(
      "INVITE sip:psi@example.org SIP/2.0",
      "Via: SIP/2.0/UDP 192.0.2.10:5060;branch=z9hG4bK1",
      'From: "Dora" <sip:dora@example.org>;tag=1',
      "CSeq: 1 INVITE",
      'Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aa,urn%3Ab";require,',
      " *;+g.3gpp.mcdata.sds",
      "Date: Tue, 14 Nov 2023 22:13:20 GMT",
      "Content-Type: multipart/mixed;boundary=b",
      "",
    ),
    multipart(
      ["Content-Type: application/sdp", SDP],
      ["Content-Type: application/vnd.3gpp.mcdata-info+xml", INFO],
      ["Content-Type: application/resource-lists+xml", LIST],
    ),
  ),
  joinBytes(
    lines(
      "MSRP t001 SEND",
      "To-Path: msrp://x:1/s;tcp",
      "Byte-Range: 1-*/*",
      "Content-Type: multipart/mixed;boundary=b",
      "",
    ),
    MCDATA,
    lines("", "-------t001$"),
  ),
  joinBytes(
    lines(
      "POST /f?code=1 HTTP/1.1",
      "Host: x:1",
      "Authorization: Bearer abc",
      "Content-Type: multipart/mixed;boundary=b",
      "",
    ),
    multipart(
      ["Content-Type: application/x-www-form-urlencoded", "a=1&password=2"],
      ["Content-Type: application/octet-stream\r\nContent-Transfer-Encoding: base64", "YWJj"],
    ),
  ),
  joinBytes(
    lines("HTTP/1.1 200 OK", "Content-Type: application/json", "Transfer-Encoding: chunked", ""),
    lines("6", '{"a":[', "9", '1,"\\"b"]}', "0", ""),
  ),
];
