# MIME, the XML bodies of MC services, and MCData's binary messages, whichever protocol carries them.
format: mcverdict-rules/1

lists:
  booleans: ["true", "false", "1", "0"]

core:
  mime/syntax:
    finding: A body breaks the grammar of MIME, or that of its own type
    message: &any [SIP, MSRP, HTTP]
    problems: malformed
    about: body
    source: RFC 2045 5.1, RFC 2046 5.1.1
  mime/irregular:
    finding: A body is readable but irregular
    message: *any
    problems: remark
    about: body
    basis: impl
    source: RFC 2046 5.1.1
  mime/part-type:
    finding: A part of an MCData body has no Content-Type
    message: *any
    if: {body/part/header: present, flow/procedure: present}
    rows: {body/part/header/Content-Type: present}
    source: TS 24.282 6.4
    in-check: "off"
  mime/sdp-first:
    finding: The SDP is not the first part of the body
    message: SIP
    if: {body/sdp: present, body/mcdata-info: present}
    rows: {body/sdp/position: 1}
    basis: later-release
    source: TS 24.282 6.4 (Release 18)
    except-ss: true

  xml/mcdata-info:
    finding: An MCData-Info body is not well-formed, or breaks its schema
    message: *any
    problems: malformed
    about: body/mcdata-info
    source: TS 24.282 D.1.2
  xml/resource-lists:
    finding: A resource list is not well-formed, or breaks its schema
    message: *any
    problems: malformed
    about: body/resource-lists
    source: RFC 4826 3.1, 3.2
  xml/mcptt-info:
    finding: An MCPTT info body is not well-formed, or breaks its schema
    message: SIP
    problems: malformed
    about: body/mcptt-info
    basis: impl
    source: TS 24.379 F.1
  xml/mcvideo-info:
    finding: An MCVideo info body is not well-formed, or breaks its schema
    message: SIP
    problems: malformed
    about: body/mcvideo-info
    basis: recalled
    source: TS 24.281 F.1
  xml/info-order:
    finding: The children of mcdata-Params are not in the order of their schema
    message: *any
    if: {body/mcdata-info/mcdata-Params: present}
    rows:
      body/mcdata-info/mcdata-Params:
        in-order:
          - mcdata-access-token
          - request-type
          - mcdata-request-uri
          - mcdata-calling-user-id
          - mcdata-called-party-id
          - mcdata-calling-group-id
          - alert-ind
          - originated-by
          - mcdata-client-id
          - mcdata-controller-psi
          - gw-mcdata-usage
          - anyExt
    source: TS 24.282 D.1.2
  xml/info-unknown-element:
    finding: mcdata-Params has an element that its schema allows only inside anyExt
    message: *any
    if: {body/mcdata-info/mcdata-Params: present}
    rows: {flow/unknown-info-elements: absent}
    about: body/mcdata-info/mcdata-Params
    # Schemas differ between releases.
    basis: later-release
    source: TS 24.282 D.1.2 (Release 18)
    in-check: "off"
  xml/info-request-type:
    finding: The request type is none that is known
    message: *any
    if: {body/mcdata-info/mcdata-Params/request-type: present}
    rows: {body/mcdata-info/mcdata-Params/request-type: {one-of: [{list: request-types}]}}
    basis: impl
    source: TS 24.282 D.1.3
    in-check: "off"
  xml/info-boolean:
    finding: An indication is not a boolean
    message: *any
    if: {body/mcdata-info: present}
    rows:
      body/mcdata-info/mcdata-Params/alert-ind: &boolean {one-of: [{list: booleans}], optional: true}
      body/mcdata-info/mcdata-Params/anyExt/emergency-ind: *boolean
      body/mcdata-info/mcdata-Params/anyExt/imminentperil-ind: *boolean
    source: TS 24.282 D.1.2
  xml/info-identity:
    finding: An identity is not a URI
    message: *any
    if: {body/mcdata-info: present}
    rows:
      body/mcdata-info/mcdata-Params/mcdata-request-uri: &uri {is: valid, optional: true}
      body/mcdata-info/mcdata-Params/mcdata-calling-user-id: *uri
      body/mcdata-info/mcdata-Params/mcdata-calling-group-id: *uri
      body/mcdata-info/mcdata-Params/mcdata-controller-psi: *uri
    # The official suite's default identities have no scheme.
    basis: impl
    source: TS 24.282 D.1.3
    in-check: "off"

  mcdata/signalling-syntax:
    finding: A signalling body is no MCData message
    message: *any
    problems: malformed
    about: body/signalling
    source: TS 24.282 15.1
  mcdata/payload-syntax:
    finding: A payload body is no MCData message
    message: *any
    problems: malformed
    about: body/payload
    source: TS 24.282 15.1
  mcdata/part-content:
    finding: A DATA PAYLOAD stands in a signalling body, or another message in a payload body
    message: [SIP request, MSRP SEND]
    if: {body: present}
    rows:
      body/signalling/message-type: {none-of: [DATA PAYLOAD], optional: true}
      body/payload/message-type: {is: DATA PAYLOAD, optional: true}
    source: TS 24.282 6.2.2.1
  mcdata/payload-count:
    finding: The number of payloads is not the count of the payloads that follow
    message: [SIP request, MSRP SEND]
    each: body/payload
    if: {body/payload/message-type: DATA PAYLOAD}
    rows: {body/payload/number-of-payloads: [{same-as: body/payload/payload-count}, {at-least: 1}]}
    source: TS 24.282 6.2.2.1
  mcdata/payload-content-type:
    finding: A payload has a reserved content type
    message: [SIP request, MSRP SEND]
    if: {body/payload/payload: present}
    rows: {body/payload/payload/content-type: valid}
    source: TS 24.282 6.2.2.1
  mcdata/disposition-request:
    finding: An SDS has a reserved disposition request
    message: [SIP request, MSRP SEND]
    if: {body/signalling/message-type: SDS SIGNALLING PAYLOAD}
    rows: {body/signalling/disposition-request: {is: valid, optional: true}}
    source: TS 24.282 6.2.2.1 items 8 to 10
  mcdata/notification-type:
    finding: An SDS notification has a reserved disposition
    message: [SIP request, MSRP SEND]
    each: body/signalling
    if: {body/signalling/message-type: SDS NOTIFICATION}
    rows: {body/signalling/notification-type: valid}
    source: TS 24.282 6.2.3.1
  mcdata/two-application-ids:
    finding: An SDS has both an Application ID and an Extended application ID
    message: [SIP request, MSRP SEND]
    if: {body/signalling/message-type: SDS SIGNALLING PAYLOAD, body/signalling/application-id: present}
    rows: {body/signalling/extended-application-id: absent}
    source: TS 24.282 6.2.2.1 item 7
    in-check: warning
  mcdata/date:
    finding: The date and time of a message is not the capture's. One of the two clocks is wrong
    message: [SIP request, MSRP SEND]
    from: client
    if: {body/signalling/date-and-time: present}
    rows: {body/signalling/date-and-time: now}
    source: TS 24.282 6.2.2.1 item 1, 6.2.3.1
    severity: warning
    in-check: "off"
  mcdata/message-id-zero:
    finding: The Message ID is all zeros, and so not newly generated
    message: [SIP request, MSRP SEND]
    from: client
    if: {body/signalling/message-type: {one-of: [SDS SIGNALLING PAYLOAD, FD SIGNALLING PAYLOAD]}}
    rows: {body/signalling/message-id: {none-of: [00000000-0000-0000-0000-000000000000]}}
    source: TS 24.282 6.2.2.1 item 4
    in-check: warning
  mcdata/file-url:
    finding: A file URL is no valid URL
    message: SIP request
    if: {"body/signalling/payload[content-type=FILEURL]": present}
    rows: {"body/signalling/payload[content-type=FILEURL]/data": valid}
    basis: impl
    source: TS 24.282 6.2.2.2
    in-check: "off"
