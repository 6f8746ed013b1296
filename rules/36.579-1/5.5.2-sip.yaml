# The SIP default tables. We hold the text of the UE's ACK. The others are known as the official suite implements them.
# A row with the basis "should" is a rule of the core text that the suite does not enforce.
format: mcverdict-rules/1
document: TS 36.579-1

tables:
  5.5.2.1.1-1:
    name: SIP ACK from the UE
    derives: sip-request-in-dialog
    rows:
      version: SIP/2.0
      request-uri: {same-as: "invite-response:header/Contact"}
      header/Via: {count: 1, basis: suite}
      header/Via[1]/protocol: SIP/2.0
      header/Via[1]/transport: {one-of: [{same-as: transport}, TLS]}
      header/Via[1]/sent-by: {same-as: invite}
      header/Via[1]/branch: [{starts-with: z9hG4bK}, {is: fresh, basis: should, source: RFC 3261 8.1.1.7}]
      header/Route: {copies: "invite-response:header/Record-Route", reversed: true}
      header/From: {same-as: invite}
      header/From/tag: {same-as: invite}
      header/To: {same-as: invite}
      header/To/tag: {same-as: invite-response}
      header/Call-ID: {same-as: invite}
      header/CSeq/number: {same-as: invite}
      header/CSeq/method: ACK
      header/Max-Forwards: [{at-least: 1}, {at-most: 255, optional: true, basis: suite}]
      header/Content-Type: ignored
      header/Content-Length:
        - {is: 0, optional: true}
        - {is: present, if: {transport: {one-of: [TCP, TLS]}}, basis: should, source: RFC 3261 18.3}
      body: absent

  5.5.2.1.2-1:
    name: SIP ACK from the SS
    basis: suite
    derives: sip-request-in-dialog
    rows:
      header/CSeq/number: {same-as: invite, stimulus: true}

  5.5.2.2.1-1:
    name: SIP BYE from the UE
    basis: suite
    derives: [sip-request-in-dialog, sec-agree]
    rows:
      request-uri: {same-as: dialog/remote-target, clause: TS 24.282 13.2.2.2.2.1 item 2}
      header/Via: {count: 1}
      header/Via[1]/sent-by: {same-as: invite, unless: BY_CALLEE}
      header/CSeq/number: {same-as: dialog/next-cseq}
      header/Route:
        - {copies: "invite-response:header/Record-Route", reversed: true}
        - {copies: "invite:header/Record-Route", when: BY_CALLEE}
      body: absent

  # The number of this table is from memory.
  5.5.2.2.2-1:
    name: SIP BYE from the SS
    basis: suite
    derives: sip-request-in-dialog
    rows:
      # The UE must refuse a number that goes back, and accept one that jumps.
      header/CSeq/number:
        {at-least: {same-as: dialog/next-cseq}, stimulus: true, basis: core, source: "RFC 3261 12.2.1.1, 12.2.2"}
      body: absent

  5.5.2.5.1-1:
    name: SIP INVITE from the UE
    basis: suite
    derives: [sec-agree, sip-first-request-from-ue, service-from-ue, multipart-from-ue]
    conditions: [SDP_OFFER, SDS_SESSION]
    rows:
      request-uri: &to-participating-function
        any-of: [{is: px_MCData_PublicServiceId}, {path: request-uri/without-parameters, is: px_MCData_PublicServiceId}]
      # Another address fails only where the capture shows that no address translation lies in between.
      header/Via[1]/sent-by/address:
        same-as: ip/source
        optional: true
        if:
          header/Contact/uri/address: {same-as: ip/source}
        finding: Via names another address than the UE's
      header/Contact:
        - {table: contact-of-ue}
        - {count: 1, optional: true, basis: should, source: RFC 3261 8.1.1.8}
      header/Contact/uri/port: &protected-port
        one-of: [{same-as: "security-offer:header/Security-Client/port-s"}]
        when: [SDP_OFFER, INVITE-RSP]
        if: {header/Contact/uri: present, header/Contact/uri/gr: absent, security-agreement: present}
        finding: Contact lacks the UE's protected server port
      header/Supported: {includes: timer, clause: TS 24.282 9.2.4.2.3 item 5}
      header/Session-Expires:
        - {is: present, clause: TS 24.282 9.2.4.2.3 item 6}
        - {at-least: 90, optional: true, basis: should, source: RFC 4028 4}
      header/Session-Expires/refresher: {is: uac, optional: true, basis: should, source: TS 24.282 9.2.4.2.3 item 6}
      header/Accept:
        - {includes: application/sdp}
        - {includes: application/vnd.3gpp.mcdata-info+xml, optional: true}
        - {one-of: [application/sdp, application/vnd.3gpp.mcdata-info+xml], optional: true}
      header/Answer-Mode: absent
      header/Priv-Answer-Mode: absent
      body/sdp: {table: 5.5.3.1.1-3, clause: TS 24.282 9.2.4.2.3 item 11}
      body/sdp/position: {is: 1, basis: later-release, source: TS 24.282 6.4 (Release 18)}
      body/mcdata-info: {table: 5.5.3.2.1-3}

  5.5.2.5.2-1:
    name: SIP INVITE from the SS
    basis: suite
    derives: [sip-first-request, sds-service-from-ss, signed-parts-from-ss]
    conditions: [SDP_OFFER, SDS_SESSION]
    rows:
      header/Contact: {is: px_MCData_Session_Identity, rows: {isfocus: present}}
      header/Supported:
        - {includes: timer, if: {invite-response:header/Require: {includes: timer}}}
        # A UE must not require what the request does not support (RFC 3261 8.2.4).
        - includes: timer
          if: {invite-response:status: 200, invite-response:header/Require: {none-of: [timer], optional: true}}
          stimulus: true
      header/Session-Expires: present
      # A refresher that the request fixes leaves the UE no choice.
      header/Session-Expires/refresher: {is: uas, optional: true, stimulus: true, basis: core, source: RFC 4028 9}
      body/sdp: {table: 5.5.3.1.2-3, stimulus: true}
      body/mcdata-info: {table: 5.5.3.2.2-3}

  5.5.2.7.1-1:
    name: SIP MESSAGE from the UE
    basis: suite
    derives: [sip-first-request-from-ue, service-from-ue, multipart-from-ue, message-bodies]
    rows:
      request-uri: *to-participating-function
      header/Via[1]/transport: {one-of: [{same-as: transport}, TLS], basis: should, source: RFC 3261 8.1.1.7}
      header/To/tag: {is: absent, basis: should, source: RFC 3261 8.1.1.2}
      header/Contact: {is: absent, basis: should, source: RFC 3428 4}
      # Under the older condition MCDATA the default has a payload part.
      body/payload: [{is: absent, unless: MCDATA}, {is: present, when: MCDATA_PAYLOAD}]

  5.5.2.7.2-1:
    name: SIP MESSAGE from the SS
    basis: suite
    derives: [sip-first-request, sds-service-from-ss, message-bodies, signed-parts-from-ss]

  5.5.2.17.1.1-1:
    name: SIP 200 (OK) from the UE
    basis: suite
    derives: sip-response
    rows:
      header/Record-Route: {copies: request, when: INVITE-RSP}
      header/Contact:
        - {table: contact-of-ue, when: INVITE-RSP}
        - {is: absent, when: MESSAGE-RSP, basis: should, source: RFC 3428 7}
      header/Contact/uri/port: *protected-port
      header/Require: {includes: timer, when: INVITE-RSP, clause: TS 24.282 9.2.4.2.4 item 6}
      header/Session-Expires:
        - {when: INVITE-RSP, clause: TS 24.282 9.2.4.2.4 item 7, rows: {refresher: uas}}
        - same-as: request
          optional: true
          when: INVITE-RSP
          if: {request:header/Session-Expires: present}
          finding: Session-Expires is not the interval of the INVITE
      header/Content-Type: [absent, {is: application/sdp, when: INVITE-RSP}]
      body/sdp: {table: 5.5.3.1.1-3, when: INVITE-RSP, clause: TS 24.282 9.2.4.2.4 item 10}
      body: {is: absent, unless: INVITE-RSP}

  5.5.2.17.1.2-1:
    name: SIP 200 (OK) from the SS
    basis: suite
    derives: sip-response
    rows:
      header/Contact: {is: px_MCData_Session_Identity, when: INVITE-RSP, stimulus: true}
      header/Contact/isfocus: {is: present, when: INVITE-RSP}
      header/Require: {includes: timer, when: INVITE-RSP, if: {request:header/Supported: {includes: timer}}}
      header/Session-Expires/refresher: {is: present, when: INVITE-RSP, if: {request:header/Session-Expires: present}}

  # The number of this table is from memory.
  5.5.2.17.2-1:
    name: SIP 202 (Accepted) from the SS
    basis: suite
    derives: sip-response
    rows:
      status: {is: 202, when: ANY_SUCCESS}
      body: absent
