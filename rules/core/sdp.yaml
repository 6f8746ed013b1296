# Session descriptions, offer and answer, and what MSRP asks of them.
format: mcverdict-rules/1

core:
  sdp/syntax: {finding: An SDP breaks its grammar, message: SIP, problems: malformed, about: body/sdp, source: "RFC 8866 5, 9"}
  sdp/lines:
    finding: The SDP lacks one of its v=0, o=, s= and t= lines
    message: SIP
    each: body/sdp
    rows: {body/sdp/version: 0, body/sdp/origin: present, body/sdp/session-name: present, body/sdp/timing: present}
    source: RFC 8866 5
  sdp/connection:
    finding: The SDP has no c= line for a media section
    message: SIP
    each: body/sdp/media
    if: {body/sdp/media/port: {at-least: 1}}
    rows: {body/sdp/media/connection: present}
    source: RFC 8866 5.7

  sdp/no-answer:
    # The tables ask for each SDP, so in a test this only follows from an INVITE that lacks its own.
    in-check: "off"
    finding: An SDP offer gets no answer
    message: [SIP 2xx to INVITE, SIP 2xx to UPDATE, SIP ACK]
    if: {flow/sdp-due: answer}
    rows: {body/sdp: present}
    source: RFC 3261 13.2.1, RFC 3311 5.2
  sdp/no-offer:
    finding: Neither the INVITE nor its 2xx has an SDP offer
    message: SIP 2xx to INVITE
    if: {flow/sdp-due: offer}
    rows: {body/sdp: present}
    source: RFC 3261 13.3.1.4
  sdp/answer-media:
    finding: The answer does not have the m= lines of the offer, in their order
    message: SIP
    if: {body/sdp: present, flow/offer: present}
    rows: {body/sdp/media: {copies: flow/offer/media}}
    source: RFC 3264 6, 6.1
  sdp/answer-time:
    finding: The answer's t= line is not the offer's
    message: SIP
    if: {body/sdp/timing: present, flow/offer: present}
    rows: {body/sdp/timing: {same-as: flow/offer/timing}}
    source: RFC 3264 6
  sdp/answer-to-sendonly:
    finding: A stream that is offered as sendonly is not answered as recvonly or inactive
    message: SIP
    each: body/sdp/media
    if: {flow/offered-media/direction: sendonly, body/sdp/media/port: &accepted {at-least: 1}}
    rows: {body/sdp/media/direction: {one-of: [recvonly, inactive]}}
    source: RFC 3264 6.1
  sdp/answer-to-recvonly:
    finding: A stream that is offered as recvonly is not answered as sendonly or inactive
    message: SIP
    each: body/sdp/media
    if: {flow/offered-media/direction: recvonly, body/sdp/media/port: *accepted}
    rows: {body/sdp/media/direction: {one-of: [sendonly, inactive]}}
    source: RFC 3264 6.1
  sdp/answer-to-inactive:
    finding: A stream that is offered as inactive is not answered so
    message: SIP
    each: body/sdp/media
    if: {flow/offered-media/direction: inactive, body/sdp/media/port: *accepted}
    rows: {body/sdp/media/direction: inactive}
    source: RFC 3264 6.1
  sdp/answer-to-removed:
    finding: A stream that is offered with port 0 is answered with another port
    message: SIP
    each: body/sdp/media
    if: {flow/offered-media/port: 0}
    rows: {body/sdp/media/port: 0}
    source: RFC 3264 8.2
  sdp/answer-format:
    finding: The answer accepts a stream with none of the formats that were offered
    message: SIP
    each: body/sdp/media
    if: {body/sdp/media/port: *accepted}
    rows: {flow/common-formats: {at-least: 1, optional: true}}
    about: body/sdp/media/format
    source: RFC 3264 6.1
  sdp/answer-setup:
    finding: The answer's a=setup does not complement the offer's
    message: SIP
    each: body/sdp/media
    if: {flow/offered-media: present, body/sdp/media/setup: present, body/sdp/media/port: *accepted}
    rows: {body/sdp/media/setup: [{none-of: [actpass]}, {none-of: [{same-as: flow/offered-media/setup}]}]}
    source: RFC 4145 4.1

  sdp/origin-changes:
    finding: A later offer changes more in its o= line than the version
    message: SIP
    if: &later-offer {body/sdp: present, flow/sdp-role: offer, flow/previous-sdp: present}
    rows:
      body/sdp/origin/username: {same-as: flow/previous-sdp/origin/username}
      body/sdp/origin/sess-id: {same-as: flow/previous-sdp/origin/sess-id}
      body/sdp/origin/addrtype: {same-as: flow/previous-sdp/origin/addrtype}
      body/sdp/origin/address: {same-as: flow/previous-sdp/origin/address}
    source: RFC 3264 8
  sdp/version-unchanged:
    finding: The SDP has changed, and the version in its o= line has not gone up
    message: SIP
    if: {body/sdp: present, flow/sdp-changed: "yes"}
    rows: {flow/version-step: {at-least: 1, optional: true}}
    about: body/sdp/origin/sess-version
    source: RFC 3264 8
  sdp/version-jumps:
    finding: The version in the o= line of a later offer goes up by more than one
    message: SIP
    if: *later-offer
    rows: {flow/version-step: {at-most: 1, optional: true}}
    about: body/sdp/origin/sess-version
    source: RFC 3264 8
  sdp/media-removed:
    finding: A later offer has fewer m= lines than the sender's previous SDP
    message: SIP
    if: *later-offer
    rows: {flow/media-removed: absent}
    about: body/sdp/media
    source: RFC 3264 8

  sdp/msrp-media:
    finding: The m= line of an MSRP stream is not of the type message with the format *
    message: SIP
    each: body/sdp/media
    if: &msrp
      body/sdp/media/protocol: {one-of: [TCP/MSRP, TCP/TLS/MSRP]}
      body/sdp/media/port: *accepted
    rows: {body/sdp/media: message, body/sdp/media/format: "*"}
    source: RFC 4975 8.1
  sdp/msrp-path:
    finding: An MSRP stream has no a=path, or its URI lacks the port or the session id
    message: SIP
    each: body/sdp/media
    if: *msrp
    rows: {body/sdp/media/path: present, flow/own-uri/port: present, flow/own-uri/session-id: present}
    about: body/sdp/media/path
    source: RFC 4975 6, 8.2
  sdp/msrp-port:
    finding: The port of the m= line is not that of a=path
    message: SIP
    each: body/sdp/media
    # With a=msrp-cema (RFC 6714), or a relay in the path, the m= and c= lines may name another node.
    if: &direct
      body/sdp/media/path: {count: 1}
      body/sdp/media/port: *accepted
      body/sdp/media/msrp-cema: absent
    rows: {body/sdp/media/port: {same-as: body/sdp/media/path/port}}
    source: RFC 4975 8.1
  sdp/msrp-address:
    finding: The address of the c= line is not that of a=path
    message: SIP
    each: body/sdp/media
    if: *direct
    rows: {body/sdp/media/connection: {one-of: [{same-as: flow/path-address}], optional: true}}
    source: RFC 4975 8.1
  sdp/msrp-tls-path:
    finding: The m= line says TCP/MSRP, and an msrps URI in a=path demands TLS
    message: SIP
    each: body/sdp/media
    if: {body/sdp/media/path: [{count: 1}, {starts-with: "msrps:"}]}
    rows: {body/sdp/media/protocol: TCP/TLS/MSRP}
    source: RFC 4975 6, 8.1
  sdp/msrp-clear-path:
    finding: The m= line says TCP/TLS/MSRP, and the URI in a=path is not msrps
    message: SIP
    each: body/sdp/media
    if: {body/sdp/media/protocol: TCP/TLS/MSRP, body/sdp/media/path: {count: 1}}
    rows: {body/sdp/media/path: {starts-with: "msrps:"}}
    source: RFC 4975 6, 8.1
  sdp/msrp-accept-types:
    finding: An MSRP stream has no a=accept-types
    message: SIP
    each: body/sdp/media
    if: *msrp
    rows: {body/sdp/media/accept-types: present}
    source: RFC 4975 8.6
  sdp/msrp-holdconn:
    finding: An MSRP stream has a=setup:holdconn
    message: SIP
    each: body/sdp/media
    if: *msrp
    rows: {body/sdp/media/setup: {none-of: [holdconn], optional: true}}
    source: RFC 6135 4.2.1
  sdp/msrp-passive-offer:
    finding: An MSRP offer has a=setup:passive
    message: SIP
    each: body/sdp/media
    if: {body/sdp/media/path: present, flow/sdp-role: offer, flow/previous-sdp: absent}
    rows: {body/sdp/media/setup: {none-of: [passive], optional: true}}
    source: RFC 6135 4.2.2
  sdp/msrp-connection-attribute:
    finding: An MSRP stream has a=connection, which its receiver ignores
    message: SIP
    each: body/sdp/media
    if: *msrp
    rows: {"body/sdp/media/other:connection": absent, "body/sdp/other:connection": absent}
    source: RFC 6135 4.4
    in-check: warning
