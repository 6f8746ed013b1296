# MSRP defaults. We hold these tables. Their body rows are those of the older wording, on which the test cases rely.
format: mcverdict-rules/1
document: TS 36.579-1

tables:
  5.5.12.1-1:
    name: MSRP SEND from the UE
    erratum: E1
    rows:
      transport:
        is: TLS
        if: {"own-sdp:body/sdp/media[=message]/protocol": TCP/TLS/MSRP}
        basis: should
        source: RFC 4975 8.1
      transaction: present
      header/To-Path: {same-as: "peer-sdp:body/sdp/media[=message]/path"}
      header/From-Path: {same-as: "own-sdp:body/sdp/media[=message]/path"}
      header/Message-ID:
        - present
        - {is: fresh, if: {chunk/number: 1}, basis: core, source: RFC 4975 7.1.1}
        - {same-as: first-chunk, if: {chunk/number: {at-least: 2}}}
      header/Byte-Range:
        rows:
          start:
            - {is: 1, if: {"self:chunk/number": 1}}
            - if: {"self:chunk/number": {at-least: 2}}
              any-of:
                - {is: {same-as: "self:chunk/offset", plus: 1}, erratum: E3, name: counted as in RFC 4975}
                - {same-as: "self:chunk/offset", erratum: E3, name: counted as in the table}
            - {is: 1, when: EMPTY_SEND_REQ}
          end:
            - one-of: ["*", {same-as: "self:chunk/end"}, {same-as: "self:chunk/range-end"}]
              basis: should
              source: RFC 4975 7.1.1
            - {is: 0, when: EMPTY_SEND_REQ}
          total:
            - one-of: &total ["*", {same-as: "self:chunk/message-size"}]
              if: {"self:chunk/position": {one-of: [only, last]}}
              basis: core
              source: RFC 4975 7.1.1
            - {one-of: *total, if: {"self:chunk/position": {one-of: [first, middle]}}, basis: should, source: RFC 4975 7.1.1}
            - {is: 0, when: EMPTY_SEND_REQ}
      chunk/range-base:
        same-as: previous-chunk
        erratum: E3
        if: {chunk/number: {at-least: 3}, chunk/range-base: &base {one-of: [0, 1]}, "previous-chunk:chunk/range-base": *base}
        finding: Byte-Range counts its start otherwise than the chunk before it did
      header/Content-Type:
        - {is: multipart/mixed, if: {data: present}}
        - {is: absent, when: EMPTY_SEND_REQ}
      data: {is: absent, when: EMPTY_SEND_REQ}
      body/signalling: {table: 5.5.3.8.1-1, unless: EMPTY_SEND_REQ}
      body/payload: {table: 5.5.3.9-1, unless: EMPTY_SEND_REQ}
      end-line/transaction: {same-as: transaction}
      end-line/flag:
        - {is: +, if: {chunk/position: {one-of: [first, middle]}}}
        - {is: $, if: {chunk/position: {one-of: [only, last]}}}
        - {is: $, when: EMPTY_SEND_REQ}

  5.5.12.1.1-1: {name: "MSRP SEND from the UE, as later editions number it", derives: 5.5.12.1-1}
  5.5.12.1-2: {name: Empty MSRP SEND from the UE, void: true}
  5.5.12.1-3: {name: MSRP chunk from the UE, void: true}
  5.5.12.1-4: {name: Last MSRP chunk from the UE, void: true}

  5.5.12.1.2-1:
    name: MSRP SEND from the SS
    erratum: E1
    stimulus: true
    rows:
      transaction: fresh
      header/To-Path: {same-as: "peer-sdp:body/sdp/media[=message]/path"}
      header/From-Path: {same-as: "own-sdp:body/sdp/media[=message]/path"}
      header/Message-ID: fresh
      header/Byte-Range:
        rows:
          start: 1
          end: [{same-as: "self:chunk/message-size", stimulus: false}, {is: 0, when: EMPTY_SEND_REQ, stimulus: false}]
          total:
            - {same-as: "self:chunk/message-size", stimulus: false}
            # An open total changes nothing for the UE, but a wrong one makes it wait for more.
            - {one-of: *total, basis: core, source: RFC 4975 7.1.1}
            - {is: 0, when: EMPTY_SEND_REQ, stimulus: false}
      # With another value the UE must not answer 200.
      header/Failure-Report: {is: "yes", optional: true, basis: core, source: RFC 4975 7.1.4}
      header/Content-Type: [multipart/mixed, {is: absent, when: EMPTY_SEND_REQ}]
      data: {is: absent, when: EMPTY_SEND_REQ}
      body/signalling: {table: 5.5.3.8.2-1, unless: EMPTY_SEND_REQ}
      body/payload: {table: 5.5.3.9-2, unless: EMPTY_SEND_REQ}
      end-line/transaction: {same-as: transaction}
      end-line/flag: $

  5.5.12.1.2-2: {name: Empty MSRP SEND from the SS, void: true}

  5.5.12.2.1-1:
    name: MSRP 200 (OK) from the UE
    erratum: E1
    rows: &response
      transaction: {same-as: request}
      header/To-Path: {same-as: "request:header/From-Path[1]"}
      header/From-Path: {same-as: "own-sdp:body/sdp/media[=message]/path"}
      end-line/transaction: {same-as: transaction}
      end-line/flag: $

  5.5.12.2.2-1:
    name: MSRP 200 (OK) from the SS
    erratum: E1
    stimulus: true
    rows: *response
