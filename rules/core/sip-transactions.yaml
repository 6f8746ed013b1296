# What ties a SIP message to the others of its transaction and dialog.
# A missing or a second answer is "in-check: off", because in a test case the steps decide what is due.
format: mcverdict-rules/1

core:
  sip/no-answer:
    finding: A request gets no final response before its transaction times out
    message: SIP request
    rows: {flow/answer: {none-of: [missing], optional: true}}
    blames: receiver
    source: RFC 3261 8.2.6.1, 15.1.2, 17.2
    in-check: "off"
  sip/answer-not-seen:
    finding: A request over UDP has no response, and its sender does not repeat it until the timeout. The capture may have missed the response
    message: SIP request
    rows: {flow/answer: {none-of: [unrepeated], optional: true}}
    blames: receiver
    source: RFC 3261 17.1
    severity: warning
    in-check: "off"
  sip/no-ack:
    finding: A final response to INVITE never gets its ACK
    message: SIP response to INVITE
    rows: {flow/ack: {none-of: [missing], optional: true}}
    blames: receiver
    source: RFC 3261 13.2.2.4, 17.1.1.2
    in-check: "off"
  sip/ack-not-seen:
    finding: A final response to INVITE has no ACK, and its sender does not repeat it until the timeout. The capture may have missed the ACK
    message: SIP response to INVITE
    rows: {flow/ack: {none-of: [unrepeated], optional: true}}
    blames: receiver
    source: RFC 3261 13.3.1.4
    severity: warning
    in-check: "off"
  sip/second-final-response:
    finding: A request gets a second, different final response
    message: SIP response
    if: {flow/earlier-status: present}
    rows: {status: {same-as: flow/earlier-status}}
    source: RFC 3261 17.2.1, 17.2.2
    in-check: "off"
  sip/branch-reused:
    finding: A new request has the Via branch of an earlier one
    message: SIP request
    rows: {flow/branch-used-in: absent}
    about: header/Via/branch
    source: RFC 3261 8.1.1.7
    in-check: warning
    except-ss: true

  sip/response-via:
    finding: The response does not repeat the Via values of its request
    message: SIP response
    if: {flow/request-rewritten: absent}
    rows:
      header/Via: {same-as: request}
      header/Via/branch: {same-as: request}
    source: RFC 3261 8.2.6.2
  sip/response-via-parameters:
    finding: The response drops or changes a parameter of its request's Via
    message: SIP response
    if: {flow/request-rewritten: absent}
    rows: {flow/via-parameters-lost: absent}
    about: header/Via
    source: RFC 3261 8.2.6.2, 20.42
  sip/response-from:
    finding: The response does not repeat the From of its request
    message: SIP response
    rows: {header/From: {same-as: request}, header/From/tag: {same-as: request}}
    source: RFC 3261 8.2.6.2
  sip/response-to:
    finding: The response does not repeat the To of its request
    message: SIP response
    rows: {header/To: {same-as: request}, header/To/tag: {same-as: request}}
    source: RFC 3261 8.2.6.2
  sip/response-call-id:
    finding: The response has another Call-ID than its request
    message: SIP response
    rows: {header/Call-ID: {same-as: request}}
    source: RFC 3261 8.2.6.2
  sip/response-cseq:
    finding: The response has another CSeq than its request
    message: SIP response
    rows: {header/CSeq: {same-as: request}}
    source: RFC 3261 8.2.6.2
  sip/response-to-tag:
    finding: A response has no To tag
    message: SIP response
    if: {status: {at-least: 101}, header/To: present}
    rows: {header/To/tag: present}
    source: RFC 3261 8.2.6.2
  sip/response-to-tag-changes:
    finding: The responses to one request have different To tags
    message: SIP response
    # Behind a server the request may have forked, and each branch has a tag of its own.
    from: client
    if: {flow/earlier-to-tag: present}
    rows: {header/To/tag: {same-as: flow/earlier-to-tag}}
    source: RFC 3261 8.2.6.2
    in-check: warning

  sip/cancel:
    finding: A CANCEL differs from the request that it cancels
    message: SIP CANCEL
    if: {flow/cancelled: present}
    rows:
      request-uri: {same-as: flow/cancelled/request-uri}
      header/CSeq/number: {same-as: flow/cancelled/header/CSeq/number}
      header/From: {same-as: flow/cancelled/header/From}
      header/From/tag: {same-as: flow/cancelled/header/From/tag}
      header/To: {same-as: flow/cancelled/header/To}
      header/To/tag: {copies: flow/cancelled/header/To/tag}
      header/Via/branch: {same-as: "flow/cancelled/header/Via[1]/branch"}
      header/Route: {same-as: flow/cancelled/header/Route, optional: true}
    source: RFC 3261 9.1
  sip/cancel-require:
    finding: A CANCEL has Require or Proxy-Require
    message: SIP CANCEL
    # IMS adds sec-agree to every request that a security association protects.
    rows:
      header/Require: {is: sec-agree, optional: true}
      header/Proxy-Require: {is: sec-agree, optional: true}
    source: RFC 3261 9.1
  sip/ack-cseq:
    finding: The ACK has another CSeq number than its INVITE
    message: SIP ACK
    rows: {header/CSeq/number: {same-as: request}}
    source: RFC 3261 13.2.2.4, 17.1.1.3
  sip/ack-of-refusal:
    finding: The ACK of a refusal does not repeat the branch and Request-URI of its INVITE, or the To tag of the refusal
    message: SIP ACK
    if: {flow/acknowledged/status: {at-least: 300}}
    rows:
      header/Via/branch: {same-as: "request:header/Via[1]/branch"}
      request-uri: {same-as: request}
      header/To/tag: {same-as: flow/acknowledged/header/To/tag}
    source: RFC 3261 17.1.1.3

  sip/dialog-contact:
    finding: A response that sets up a dialog has no Contact with a SIP URI
    message: [SIP 2xx to INVITE, SIP 2xx to SUBSCRIBE]
    if: {request:header/To/tag: absent}
    rows: {header/Contact: {starts-with: sip}}
    source: RFC 3261 12.1.1
  sip/dialog-record-route:
    finding: A response that sets up a dialog does not copy its request's Record-Route, in order and with all parameters
    message: [SIP 2xx to INVITE, SIP 2xx to SUBSCRIBE]
    if: {request:header/To/tag: absent}
    rows: {flow/record-route-lost: absent}
    about: header/Record-Route
    source: RFC 3261 12.1.1
  sip/dialog-identity:
    finding: A request in a dialog has another Call-ID, From or To than the dialog
    message: SIP request
    if: {flow/local-tag: present}
    rows:
      header/Call-ID: {same-as: flow/call-id}
      header/From/tag: {same-as: flow/local-tag}
      header/To/tag: {one-of: [{same-as: flow/remote-tag}]}
      header/From: {same-as: flow/local-uri}
      header/To: {same-as: flow/remote-uri}
    source: RFC 3261 12.2.1.1
  sip/dialog-target:
    finding: The Request-URI of a request in a dialog is not the other side's Contact
    message: SIP request
    if: {flow/remote-target: present}
    rows: {request-uri: {one-of: [{same-as: flow/remote-target}]}}
    source: RFC 3261 12.2.1.1
  sip/dialog-route:
    finding: The Route of a request in a dialog is not the dialog's route set
    message: SIP request
    if: {flow/route-set: present}
    rows: {header/Route: {same-as: flow/route-set}}
    source: RFC 3261 12.2.1.1
    except-ss: true
  sip/cseq-order:
    finding: The CSeq number is not above that of the sender's previous request
    message: SIP request
    if: {flow/previous-cseq: present}
    rows: {header/CSeq/number: {at-least: {same-as: flow/previous-cseq, plus: 1}}}
    source: RFC 3261 10.2, 12.2.1.1, 22.2
    except-ss: true
  sip/cseq-gap:
    finding: The CSeq number goes up by more than one. Unless the capture missed a request, it must not
    message: SIP request
    if: {flow/previous-cseq: present}
    rows: {header/CSeq/number: {at-most: {same-as: flow/previous-cseq, plus: 1}}}
    source: RFC 3261 10.2, 12.2.1.1
    severity: warning
    in-check: "off"
