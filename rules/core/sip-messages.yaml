# What any SIP message must hold, taken alone. docs/audit.md explains the keys.
# "in-check: warning" marks what the official suite lets through: where it does not, a table's row fails the UE.
format: mcverdict-rules/1

core:
  sip/syntax: {finding: A SIP message breaks its grammar, message: SIP, problems: malformed, source: "RFC 3261 7, 25.1"}
  sip/irregular:
    {finding: A SIP message is readable but irregular, message: SIP, problems: remark, basis: impl, source: RFC 3261 7}

  sip/version:
    finding: The SIP version is not 2.0
    message: SIP
    rows: {version: SIP/2.0}
    source: RFC 3261 7.1
  sip/status-code:
    finding: The status code is in none of the six classes
    message: SIP response
    rows: {status: [{at-least: 100}, {at-most: 699}]}
    source: RFC 3261 7.2
  sip/content-type:
    finding: A body has no Content-Type
    message: SIP
    if: {body: present}
    rows: {header/Content-Type: present}
    source: RFC 3261 7.4.1

  sip/request-headers:
    finding: A request lacks a header that every request must have
    message: SIP request
    rows: {header/Via: present, header/From: present, header/To: present, header/Call-ID: present, header/CSeq: present}
    source: RFC 3261 8.1.1
  sip/from-tag:
    finding: From has no tag
    message: SIP request
    rows: {header/From/tag: present}
    source: RFC 3261 8.1.1.3
  sip/to-tag-outside-dialog:
    finding: A request outside a dialog has a To tag
    message: [SIP REGISTER, SIP PUBLISH]
    # A PUBLISH may be sent within an existing dialog (RFC 3903 4).
    if: {flow/local-tag: absent}
    rows: {header/To/tag: absent}
    source: RFC 3261 8.1.1.2
    in-check: warning
  sip/to-tag-in-new-request:
    finding: A request that belongs to no dialog has a To tag
    message: [SIP INVITE, SIP MESSAGE]
    if: {header/To/tag: present, flow/opens-procedure: "yes"}
    rows: {header/To/tag: absent}
    source: RFC 3261 8.1.1.2
    in-check: warning
  sip/cseq-method:
    finding: CSeq names another method than the request line
    message: SIP request
    rows: {header/CSeq/method: {same-as: method}}
    source: RFC 3261 8.1.1.5
  sip/cseq-range:
    finding: The CSeq number is not below 2^31
    message: SIP request
    rows: {header/CSeq/number: {at-most: 2147483647}}
    source: RFC 3261 8.1.1.5
    in-check: warning
  sip/max-forwards:
    finding: Max-Forwards is missing, or above 255
    message: SIP request
    rows: {header/Max-Forwards: {at-most: 255}}
    source: RFC 3261 8.1.1.6, 20.22
  sip/via-protocol:
    finding: Via names another protocol than SIP/2.0
    message: SIP request
    rows: {"header/Via[1]/protocol": SIP/2.0}
    source: RFC 3261 8.1.1.7
  sip/via-branch:
    finding: The Via branch is missing, or does not begin with z9hG4bK
    message: SIP request
    rows: {"header/Via[1]/branch": {starts-with: z9hG4bK}}
    source: RFC 3261 8.1.1.7
  sip/via-transport:
    finding: Via names another transport than the request was sent over
    message: SIP request
    if: {transport: {one-of: [UDP, TCP]}}
    # A capture behind a TLS terminator shows TCP where the sender used TLS.
    rows: {"header/Via[1]/transport": {one-of: [{same-as: transport}, TLS]}}
    source: RFC 3261 8.1.1.7, 18.1.1
    in-check: warning
  sip/contact:
    finding: A request that sets up a dialog does not have exactly one Contact with a SIP URI
    message: [SIP INVITE, SIP SUBSCRIBE, SIP REFER]
    if: {header/To/tag: absent}
    rows: {header/Contact: [{count: 1}, {starts-with: sip}]}
    source: RFC 3261 8.1.1.8
    in-check: warning
  sip/request-outside-dialog:
    finding: A request that exists only within a dialog has no To tag
    message: [SIP BYE, SIP PRACK, SIP UPDATE, SIP INFO]
    rows: {header/To/tag: present}
    source: RFC 3261 12.2.1.1, 15

  sip/udp-fragmented:
    finding: A request too large for the path's MTU is sent by UDP, in fragments, and not by TCP
    message: SIP request
    if: {transport: UDP, flow/fragments: {at-least: 2}, flow/tcp-refused: absent}
    rows: {flow/size: {at-most: 1300}}
    source: RFC 3261 18.1.1
    in-check: "off"
  sip/udp-large:
    finding: A request of more than 1300 octets is sent by UDP, which needs a larger MTU or a peer without TCP
    message: SIP request
    if: {transport: UDP, flow/size: {at-least: 1301}, flow/tcp-refused: absent}
    rows: {flow/size: {at-most: 1300}}
    source: RFC 3261 18.1.1
    severity: warning
    in-check: "off"

  # Refusals that must say what would be accepted.
  sip/401-challenge:
    finding: A 401 has no challenge in WWW-Authenticate
    message: SIP 401
    rows: {header/WWW-Authenticate: present}
    source: RFC 3261 22.2
  sip/407-challenge:
    finding: A 407 has no challenge in Proxy-Authenticate
    message: SIP 407
    rows: {header/Proxy-Authenticate: present}
    source: RFC 3261 22.3
  sip/405-allow: {finding: A 405 has no Allow, message: SIP 405, rows: {header/Allow: present}, source: RFC 3261 8.2.1}
  sip/415-accept:
    finding: A 415 does not say what is accepted
    message: SIP 415
    if: {header/Accept-Encoding: absent, header/Accept-Language: absent}
    rows: {header/Accept: present}
    source: RFC 3261 8.2.3
  sip/420-unsupported:
    {finding: A 420 has no Unsupported, message: SIP 420, rows: {header/Unsupported: present}, source: RFC 3261 8.2.2.3}
  sip/421-require: {finding: A 421 has no Require, message: SIP 421, rows: {header/Require: present}, source: RFC 3261 21.4.16}
  sip/423-min-expires:
    finding: A 423 has no Min-Expires
    message: SIP 423
    rows: {header/Min-Expires: present}
    source: RFC 3261 10.3 step 7, RFC 3903 6 step 4

  sip/register-uri:
    finding: The Request-URI of a REGISTER has a user part
    message: SIP REGISTER
    rows: {flow/request-uri-user: absent}
    about: request-uri
    source: RFC 3261 10.2
    in-check: warning
  sip/register-to:
    finding: The To of a REGISTER is no SIP URI
    message: SIP REGISTER
    rows: {header/To: {starts-with: sip}}
    source: RFC 3261 10.2
    in-check: "off"
  sip/register-wildcard:
    finding: "Contact: * is used without Expires: 0"
    message: SIP REGISTER
    if: {header/Contact: {includes: "*"}}
    rows: {header/Expires: 0, header/Contact: {count: 1}}
    source: RFC 3261 10.2.2, 10.3 step 6
  sip/registrar-expires:
    finding: A Contact in the 200 to REGISTER has no expires parameter
    message: SIP 2xx to REGISTER
    each: header/Contact
    rows: {header/Contact/expires: present}
    source: RFC 3261 10.3 step 8
    in-check: "off"
  sip/registrar-bindings:
    finding: The 200 to a REGISTER that adds a binding lists no Contact
    message: SIP 2xx to REGISTER
    if:
      request:header/Contact: {starts-with: sip}
      request:header/Contact/expires: {at-least: 1, optional: true}
      request:header/Expires: {at-least: 1, optional: true}
    rows: {header/Contact: present}
    source: RFC 3261 10.3 step 8
    in-check: "off"
  sip/record-route-in-answer:
    finding: The response to a REGISTER or PUBLISH has a Record-Route
    message: [SIP response to REGISTER, SIP response to PUBLISH]
    rows: {header/Record-Route: absent}
    source: RFC 3261 10.3, RFC 3903 6
    in-check: "off"

  sip/message-contact:
    finding: A MESSAGE has a Contact
    message: SIP MESSAGE
    rows: {header/Contact: absent}
    source: RFC 3428 4
    in-check: warning
  sip/message-answer-contact:
    finding: The 2xx to a MESSAGE has a Contact
    message: SIP 2xx to MESSAGE
    if: {header/Contact: present, flow/procedure: {none-of: &listed [storage-discovery, deferred-list], optional: true}}
    rows: {header/Contact: absent}
    source: RFC 3428 7
    # The default table warns of it.
    in-check: "off"
  sip/message-answer-contact-as-listed:
    finding: The 2xx to a MESSAGE has a Contact, as the tables of TS 36.579-7 list it for this procedure (erratum E9)
    message: SIP 2xx to MESSAGE
    if: {header/Contact: present, flow/procedure: {one-of: *listed}}
    rows: {header/Contact: absent}
    source: RFC 3428 7
    severity: warning
    in-check: "off"
  sip/message-answer-body:
    finding: The 2xx to a MESSAGE has a body
    message: SIP 2xx to MESSAGE
    rows: {body: absent}
    source: RFC 3428 7
  sip/refer-to:
    finding: A REFER does not have exactly one Refer-To
    message: SIP REFER
    rows: {header/Refer-To: {count: 1}}
    source: RFC 3515 2.4.1
