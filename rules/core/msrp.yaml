# MSRP requests, responses, chunks and reports.
format: mcverdict-rules/1

core:
  msrp/syntax: {finding: An MSRP message breaks its grammar, message: MSRP, problems: malformed, source: RFC 4975 9}

  msrp/paths:
    finding: To-Path or From-Path is missing
    message: MSRP
    rows: {header/To-Path: present, header/From-Path: present}
    source: RFC 4975 7.1, 7.2, 9
  msrp/to-path:
    finding: To-Path does not end in the URI of the receiver's a=path
    message: &requests [MSRP SEND, MSRP REPORT]
    if: {flow/peer-path: present}
    rows: {flow/to-uri: {one-of: [{same-as: flow/peer-path}]}}
    about: header/To-Path
    source: RFC 4975 7.3, 8.2
  msrp/from-path:
    finding: From-Path does not end in the URI of the sender's a=path
    message: *requests
    if: {flow/own-path: present}
    rows: {flow/from-uri: {one-of: [{same-as: flow/own-path}]}}
    about: header/From-Path
    source: RFC 4975 7.1, 8.2
  msrp/transaction-reused:
    finding: A request has the transaction id of an earlier one
    message: MSRP request
    rows: {flow/transaction-used-in: absent}
    about: transaction
    source: RFC 4975 7.1
  msrp/content-type:
    finding: A request with a body has no Content-Type
    message: MSRP request
    if: {data: present}
    rows: {header/Content-Type: present}
    source: RFC 4975 7.1
  msrp/content-type-without-body:
    finding: A request without a body has a Content-Type
    message: MSRP request
    if: {flow/has-body: "no"}
    rows: {header/Content-Type: absent}
    source: RFC 4975 7.1
  msrp/tls:
    finding: An msrps URI is reached without TLS
    message: MSRP SEND
    if: {flow/first-on-connection: "yes", "header/To-Path[1]": {starts-with: "msrps:"}}
    rows: {transport: TLS}
    source: RFC 4975 5.4, 6
    # A capture behind a TLS terminator looks the same.
    severity: warning
    in-check: "off"
  msrp/passive-connects:
    finding: The end that a=setup made passive opens the connection
    message: MSRP SEND
    if: {flow/first-on-connection: "yes", header/To-Path: {count: 1}, header/From-Path: {count: 1}}
    rows: {flow/setup-role: {is: active, optional: true}}
    source: RFC 4975 5.4, RFC 6135 4.2
    in-check: "off"

  msrp/message-id:
    finding: A request has no Message-ID
    message: *requests
    rows: {header/Message-ID: present}
    source: RFC 4975 7.1.1, 7.1.2
  msrp/message-id-reused:
    finding: A new message has the Message-ID of an earlier one
    message: MSRP SEND
    rows: {flow/message-id-used-in: absent}
    about: header/Message-ID
    source: RFC 4975 7.1.1
  msrp/chunk-headers:
    finding: A later chunk has another Message-ID, Success-Report or Failure-Report than the first, or no Byte-Range
    message: MSRP SEND
    if: {chunk/number: {at-least: 2}}
    rows:
      header/Message-ID: {same-as: first-chunk}
      header/Byte-Range: present
      header/Success-Report: {copies: first-chunk}
      header/Failure-Report: {copies: first-chunk}
    source: RFC 4975 7.1.1
  msrp/range-start:
    finding: Byte-Range does not start at the chunk's place in its message
    message: MSRP SEND
    if: {header/Byte-Range/start: present, flow/start-as-printed: absent}
    rows: {header/Byte-Range/start: {is: {same-as: chunk/offset, plus: 1}}}
    source: RFC 4975 7.1.1
    in-check: "off"
  msrp/range-start-from-zero:
    finding: Byte-Range counts its start from 0, as a table of TS 36.579-1 words it. MSRP counts from 1
    message: MSRP SEND
    if: {flow/start-as-printed: "yes"}
    rows: {header/Byte-Range/start: {is: {same-as: chunk/offset, plus: 1}}}
    source: RFC 4975 7.1.1
    severity: warning
    in-check: "off"
  msrp/range-overrun:
    finding: The body has more octets than its Byte-Range gives it a place for
    message: MSRP SEND
    if: {header/Byte-Range/end: {at-least: 0}, flow/start-as-printed: absent}
    rows: {header/Byte-Range/end: {at-least: {same-as: chunk/range-end}}}
    source: RFC 4975 7.1.1
    in-check: "off"
  msrp/range-end:
    finding: Byte-Range does not end at the chunk's last octet
    message: MSRP SEND
    if: {header/Byte-Range/end: present}
    rows: {header/Byte-Range/end: {one-of: ["*", {same-as: chunk/range-end}, {same-as: chunk/end}]}}
    basis: should
    source: RFC 4975 7.1.1
    in-check: "off"
  msrp/range-total:
    finding: The total of Byte-Range is not the size of the message
    message: MSRP SEND
    if: {header/Byte-Range/total: present, end-line/flag: $}
    rows: {header/Byte-Range/total: {one-of: ["*", {same-as: chunk/message-size}]}}
    basis: should
    source: RFC 4975 7.1.1
    in-check: "off"
  msrp/large-chunk:
    finding: A chunk of more than 2048 octets cannot be interrupted, since its Byte-Range does not end in *
    message: MSRP SEND
    if: {data/size: {at-least: 2049}}
    rows: {header/Byte-Range/end: {is: "*", optional: true}}
    source: RFC 4975 7.1.1
    in-check: "off"
  msrp/last-chunk-flag:
    finding: The chunk that completes its message ends in +
    message: MSRP SEND
    if: {chunk/position: {one-of: [only, last]}}
    rows: {end-line/flag: {none-of: [+]}}
    source: RFC 4975 7.1
  msrp/type-not-accepted:
    finding: The Content-Type is none of the receiver's a=accept-types
    message: MSRP SEND
    if: {flow/type-accepted: "no"}
    rows: {header/Content-Type: {one-of: [{same-as: flow/accepted-types}]}}
    source: RFC 4975 8.6
    in-check: "off"

  msrp/no-answer:
    finding: A request gets no response within 30 s
    message: MSRP SEND
    if: {header/Failure-Report: {is: "yes", optional: true}}
    rows: {flow/answer: {none-of: [missing], optional: true}}
    blames: receiver
    source: RFC 4975 7.2
    in-check: "off"
  msrp/second-response:
    finding: A request gets a second, different response
    message: MSRP response
    if: {flow/earlier-status: present}
    rows: {status: {same-as: flow/earlier-status}}
    source: RFC 4975 7.2
    in-check: "off"
  msrp/response-transaction:
    finding: The response has another transaction id than its request
    message: MSRP response
    rows: {transaction: {same-as: request}}
    source: RFC 4975 7.2
  msrp/response-to-path:
    finding: The To-Path of a response is not the first URI of its request's From-Path
    message: MSRP response to SEND
    rows: {"header/To-Path[1]": {same-as: "request:header/From-Path[1]"}}
    source: RFC 4975 7.2
  msrp/response-from-path:
    finding: The From-Path of a 200 is not the URI that its request was sent to
    message: MSRP 200 to SEND
    rows: {"header/From-Path[1]": {one-of: [{same-as: "request:header/To-Path[1]"}, {same-as: flow/own-path}]}}
    source: RFC 4975 7.2
  msrp/response-unwanted:
    finding: "A SEND with Failure-Report: no gets a response"
    message: MSRP response to SEND
    rows: {request:header/Failure-Report: {none-of: ["no"], optional: true}}
    source: RFC 4975 7.1.4
    in-check: "off"
  msrp/200-unwanted:
    finding: "A SEND with Failure-Report: partial gets a 200"
    message: MSRP 200 to SEND
    rows: {request:header/Failure-Report: {none-of: [partial], optional: true}}
    source: RFC 4975 7.1.4
    in-check: "off"
  msrp/response-to-report:
    finding: A REPORT gets a response
    message: MSRP response to REPORT
    rows: {status: absent}
    source: RFC 4975 7.1.2

  msrp/report-headers:
    finding: A REPORT has no Status, or asks for a report itself
    message: MSRP REPORT
    rows: {header/Status: present, header/Success-Report: absent, header/Failure-Report: absent}
    source: RFC 4975 7.1.2
  msrp/report-unwanted:
    finding: "A success REPORT is sent for a SEND without Success-Report: yes"
    message: MSRP REPORT
    if: {header/Status/code: 200, flow/reported: present}
    rows: {flow/reported/header/Success-Report: "yes"}
    source: RFC 4975 7.1.3
  msrp/no-success-report:
    finding: "A message with Success-Report: yes is accepted, and gets no REPORT"
    message: MSRP SEND
    # A relay only passes the REPORT on.
    if: {header/Success-Report: "yes", end-line/flag: $, header/To-Path: {count: 1}}
    rows: {flow/report: {none-of: [missing], optional: true}}
    blames: receiver
    source: RFC 4975 7.1.3
    in-check: "off"
