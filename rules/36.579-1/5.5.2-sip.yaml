# SIP defaults. Of these tables we hold only the UE's ACK. The others are rebuilt from the requirements that they
# are made from, and each of their rows cites its own clause. Tables with a word for a name are ours: shared rows.
format: mcverdict-rules/1
document: TS 36.579-1

tables:
  sip-message:
    name: Any SIP message
    rebuilt: true
    rows:
      version: {is: SIP/2.0, source: RFC 3261 7.1}
      header/Content-Type: {is: present, if: {body: present}, source: RFC 3261 20.15}
      header/Content-Length: {is: present, if: {transport: {none-of: [UDP]}}, stimulus: true, source: RFC 3261 18.3}

  sip-request:
    name: Any SIP request
    rebuilt: true
    derives: sip-message
    rows:
      # What a response must copy is part of the stimulus.
      header/Via[1]:
        source: RFC 3261 8.1.1.7
        stimulus: true
        rows:
          protocol: {is: SIP/2.0, stimulus: false}
          # A capture behind a TLS terminator shows TCP where the sender used TLS.
          transport: {one-of: [{same-as: "self:transport"}, TLS], stimulus: false}
          branch: [{starts-with: z9hG4bK}, fresh]
      header/From: {source: RFC 3261 8.1.1.3, stimulus: true, rows: {tag: present}}
      header/To: {is: present, stimulus: true, source: RFC 3261 8.1.1.2}
      header/Call-ID: {is: present, stimulus: true, source: RFC 3261 8.1.1.4}
      header/CSeq:
        source: RFC 3261 8.1.1.5
        stimulus: true
        rows:
          number: {at-most: 2147483647}
          method: {same-as: "self:method"}
      header/Max-Forwards: {is: present, source: RFC 3261 8.1.1.6}

  sip-first-request:
    name: A SIP request outside a dialog
    rebuilt: true
    derives: sip-request
    rows:
      header/To/tag: {is: absent, stimulus: true, source: RFC 3261 8.1.1.2}

  sip-first-request-from-ue:
    name: A UE's SIP request outside a dialog
    rebuilt: true
    derives: sip-first-request
    rows:
      header/To: [{is: present, source: RFC 3261 8.1.1.2}, {same-as: request-uri, basis: should, source: RFC 3261 8.1.1.2}]
      header/Route: {is: present, basis: recalled, source: TS 24.229 5.1.2A.1}
      header/Security-Verify:
        {is: present, if: {header/Require: {includes: sec-agree}}, basis: recalled, source: TS 24.229 5.1.2A.1}
      header/P-Access-Network-Info: {is: present, basis: impl, source: Clients on a 3GPP access}

  # Both test cases with a dialog have its initiator send the ACK and the BYE.
  sip-request-in-dialog:
    name: A request of the side that set up the dialog
    rebuilt: true
    derives: sip-request
    source: RFC 3261 12.2.1.1
    rows:
      request-uri: {same-as: dialog/remote-target, stimulus: true}
      header/Call-ID: {same-as: invite, stimulus: true}
      header/From: {same-as: invite, stimulus: true}
      header/From/tag: {same-as: invite, stimulus: true}
      header/To: {same-as: invite, stimulus: true}
      header/To/tag: {same-as: invite-response, stimulus: true}

  sip-response:
    name: Any final SIP response
    rebuilt: true
    derives: sip-message
    source: RFC 3261 8.2.6.2
    stimulus: true
    rows:
      header/Via: {same-as: request}
      header/Via/branch: {same-as: request}
      header/From: {same-as: request}
      header/From/tag: {same-as: request}
      header/To: {same-as: request}
      header/To/tag:
        - {is: present, if: {request:header/To/tag: absent}}
        - {same-as: request, if: {request:header/To/tag: present}}
      header/Call-ID: {same-as: request}
      header/CSeq/number: {same-as: request}
      header/CSeq/method: {same-as: request}

  sds-service-from-ss:
    name: The SDS service in a request of the SS
    rebuilt: true
    basis: impl
    source: MCData servers
    rows:
      header/Accept-Contact[+g.3gpp.mcdata.sds]:
        when: MCDATA_SDS
        rows: &require-explicit {require: present, explicit: present}
      header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.sds]:
        when: MCDATA_SDS
        rows: *require-explicit
      header/P-Asserted-Service:
        when: MCDATA_SDS
        any-of:
          - {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.sds"}
          - {path: header/P-Preferred-Service, includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.sds"}

  5.5.2.1.1-1:
    name: SIP ACK from the UE
    derives: sip-request-in-dialog
    rows:
      version: SIP/2.0
      request-uri: {same-as: "invite-response:header/Contact"}
      header/Via[1]/protocol: SIP/2.0
      header/Via[1]/transport: {one-of: [{same-as: transport}, TLS]}
      header/Via[1]/sent-by: {same-as: invite}
      header/Via[1]/branch: [{starts-with: z9hG4bK}, {is: fresh, basis: core, source: RFC 3261 8.1.1.7}]
      header/Route: {copies: "invite-response:header/Record-Route", reversed: true}
      header/From: {same-as: invite}
      header/From/tag: {same-as: invite}
      header/To: {same-as: invite}
      header/To/tag: {same-as: invite-response}
      header/Call-ID: {same-as: invite}
      header/CSeq/number: {same-as: invite}
      header/CSeq/method: ACK
      header/Max-Forwards: {at-least: 1}
      header/Content-Type: ignored
      header/Content-Length:
        - {is: 0, optional: true}
        - {is: present, if: {transport: {none-of: [UDP]}}, basis: core, source: RFC 3261 18.3}
      body: absent

  5.5.2.1.2-1:
    name: SIP ACK from the SS
    rebuilt: true
    derives: sip-request-in-dialog
    rows:
      header/CSeq/number: {same-as: invite, stimulus: true, source: RFC 3261 13.2.2.4}

  5.5.2.2.1-1:
    name: SIP BYE from the UE
    rebuilt: true
    derives: sip-request-in-dialog
    source: RFC 3261 12.2.1.1
    rows:
      header/CSeq/number: {same-as: dialog/next-cseq}
      header/Route: {copies: "invite-response:header/Record-Route", reversed: true}
      body: {is: absent, basis: recalled, source: Recalled default}

  5.5.2.2.2-1:
    name: SIP BYE from the SS
    rebuilt: true
    derives: sip-request-in-dialog
    source: RFC 3261 12.2.1.1
    rows:
      # The UE must refuse a number that goes back, and accept one that jumps (RFC 3261 12.2.2).
      header/CSeq/number: {at-least: {same-as: dialog/next-cseq}, stimulus: true}
      body: {is: absent, basis: recalled, source: Recalled default}

  5.5.2.5.1-1:
    name: SIP INVITE from the UE
    rebuilt: true
    derives: sip-first-request-from-ue
    conditions: [SDP_OFFER, SDS_SESSION]
    rows:
      request-uri: {is: px_MCData_PublicServiceId, source: TS 24.282 9.2.4.2.3 item 9}
      header/Contact:
        - source: TS 24.282 9.2.4.2.3 item 1
          rows:
            +g.3gpp.mcdata.sds: present
            +g.3gpp.icsi-ref: {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.sds"}
        - {count: 1, source: RFC 3261 8.1.1.8}
        - {starts-with: sip, source: RFC 3261 8.1.1.8}
      header/Accept-Contact[+g.3gpp.mcdata.sds]:
        source: TS 24.282 9.2.4.2.3 item 2
        rows: *require-explicit
      header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.sds]:
        source: TS 24.282 9.2.4.2.3 item 3
        rows: *require-explicit
      header/P-Preferred-Service:
        includes: urn:urn-7:3gpp-service.ims.icsi.mcdata.sds
        source: TS 24.282 9.2.4.2.3 item 4
      header/Supported: {includes: timer, basis: suite, source: TS 36.579-1 Table 5.5.2.5.1-1}
      header/Session-Expires:
        - {is: present, basis: suite, source: TS 36.579-1 Table 5.5.2.5.1-1}
        - {at-least: 90, optional: true, basis: should, source: RFC 4028 4}
      header/Session-Expires/refresher: {is: uac, optional: true, basis: should, source: TS 24.282 9.2.4.2.3 item 6}
      header/Accept:
        - {includes: application/sdp, basis: recalled, source: Recalled default}
        - {includes: application/vnd.3gpp.mcdata-info+xml, basis: recalled, source: Recalled default}
      header/Content-Type:
        - {is: present, source: RFC 3261 20.15}
        - {is: multipart/mixed, basis: later-release, source: TS 24.282 6.4 (Release 18)}
      body/sdp: {table: 5.5.3.1.1-3, source: TS 24.282 9.2.4.2.3 item 11}
      body/sdp/position: {is: 1, basis: later-release, source: TS 24.282 6.4 (Release 18)}
      body/mcdata-info: {table: 5.5.3.2.1-3, source: TS 24.282 9.2.4.2.3 item 8 b}

  5.5.2.5.2-1:
    name: SIP INVITE from the SS
    rebuilt: true
    derives: [sip-first-request, sds-service-from-ss]
    conditions: [SDP_OFFER, SDS_SESSION, MCDATA_SDS, MCD_grp]
    basis: recalled
    source: Recalled default
    rows:
      header/Contact: {is: px_MCData_Session_Identity, rows: {isfocus: present}}
      header/Supported: {includes: timer}
      header/Session-Expires: present
      # A refresher that the request fixes leaves the UE no choice (RFC 4028 9).
      header/Session-Expires/refresher: {is: uas, optional: true, stimulus: true, basis: core, source: RFC 4028 9}
      body/sdp: {table: 5.5.3.1.2-3, stimulus: true, basis: core, source: RFC 4975 8.1}
      body/mcdata-info: {table: 5.5.3.2.2-3, basis: impl, source: MCData servers}

  message-bodies:
    name: The Content-Type of a MESSAGE
    rebuilt: true
    rows:
      header/Content-Type:
        - {is: present, source: RFC 3261 20.15}
        - is: multipart/mixed
          if: {body/mcdata-info: present, body/signalling: present}
          basis: later-release
          source: TS 24.282 6.4 (Release 18)
      body/signalling: {is: present, when: MCDATA_SIGNALLING, source: TS 24.282 6.2.2.1 item 3}
      body/payload: {is: present, when: MCDATA_PAYLOAD, source: TS 24.282 6.2.2.1 item 4}

  5.5.2.7.1-1:
    name: SIP MESSAGE from the UE
    rebuilt: true
    derives: [sip-first-request-from-ue, message-bodies]
    rows:
      request-uri: {is: px_MCData_PublicServiceId, source: TS 24.282 6.2.4.1 item 4}
      header/Accept-Contact[+g.3gpp.mcdata.sds]:
        when: MCDATA_SDS
        source: TS 24.282 6.2.4.1 item 1 a
        rows: *require-explicit
      header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.sds]:
        when: MCDATA_SDS
        source: TS 24.282 6.2.4.1 item 1 b
        rows: *require-explicit
      header/P-Preferred-Service:
        when: MCDATA_SDS
        includes: urn:urn-7:3gpp-service.ims.icsi.mcdata.sds
        source: TS 24.282 6.2.4.1 item 1 c
      header/Contact: {is: absent, source: RFC 3428 4}
      body/resource-lists: {table: 5.5.3.3.1-3, when: RESOURCE_LISTS, source: TS 24.282 12.2.1.1 item 3}

  5.5.2.7.2-1:
    name: SIP MESSAGE from the SS
    rebuilt: true
    derives: [sip-first-request, sds-service-from-ss, message-bodies]

  5.5.2.17.1.1-1:
    name: SIP 200 (OK) from the UE
    rebuilt: true
    derives: sip-response
    rows:
      header/Record-Route: {copies: request, when: INVITE-RSP, source: RFC 3261 12.1.1}
      header/Contact:
        - when: INVITE-RSP
          starts-with: sip
          source: RFC 3261 12.1.1
          rows:
            +g.3gpp.mcdata.sds: {is: present, source: TS 24.282 9.2.4.2.4 item 8}
            +g.3gpp.icsi-ref: {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.sds", source: TS 24.282 9.2.4.2.4 item 9}
        # The RFC forbids it, but another test case's table lists it, so it only draws a warning.
        - {is: absent, when: MESSAGE-RSP, basis: should, source: RFC 3428 7}
      header/Require: {includes: timer, when: INVITE-RSP, source: TS 24.282 9.2.4.2.4 item 6}
      header/Session-Expires:
        - {when: INVITE-RSP, source: TS 24.282 9.2.4.2.4 item 7, rows: {refresher: uas}}
        - {
            when: INVITE-RSP,
            at-least: 90,
            if: {request:header/Session-Expires: {at-least: 90, optional: true}},
            source: RFC 4028 4,
          }
        - {when: INVITE-RSP, at-most: {same-as: request}, if: {request:header/Session-Expires: present}, source: RFC 4028 9}
      body/sdp: {table: 5.5.3.1.1-3, when: INVITE-RSP, source: TS 24.282 9.2.4.2.4 item 10}
      body:
        - {is: absent, when: MESSAGE-RSP, source: RFC 3428 7}
        - {is: absent, when: BYE-RSP, basis: recalled, source: Recalled default}

  5.5.2.17.1.2-1:
    name: SIP 200 (OK) from the SS
    rebuilt: true
    derives: sip-response
    basis: recalled
    source: Recalled default
    rows:
      header/Contact/isfocus: {is: present, when: INVITE-RSP}
      header/Require: {includes: timer, when: INVITE-RSP, if: {request:header/Supported: {includes: timer}}}
      header/Session-Expires/refresher: {is: present, when: INVITE-RSP, if: {request:header/Session-Expires: present}}

  5.5.2.17.2-1:
    name: SIP 202 (Accepted) from the SS
    rebuilt: true
    derives: sip-response
    rows:
      status: {is: 202, when: ANY_SUCCESS, basis: impl, source: MCData servers}
      body: {is: absent, source: RFC 3428 7}
