# Defaults of SDP, XML and binary bodies. We hold none of these tables: all are rebuilt, and each row cites its clause.
format: mcverdict-rules/1
document: TS 36.579-1

tables:
  sdp:
    name: Any SDP
    rebuilt: true
    source: RFC 4566 5
    rows:
      version: 0
      origin: present
      session-name: present
      timing: present

  5.5.3.1.1-3:
    name: SDP from the UE
    rebuilt: true
    derives: sdp
    rows:
      origin/nettype: {is: IN, basis: recalled, source: Recalled default}
      origin/addrtype: {one-of: [IP4, IP6], basis: recalled, source: Recalled default}
      media[=message]:
        - when: SDP_OFFER
          source: TS 24.282 9.2.4.2.1 item 1
          rows:
            port: {at-least: 1, source: TS 24.282 9.2.4.2.1 item 1 a}
            protocol: {one-of: [TCP/MSRP, TCP/TLS/MSRP], source: TS 24.282 9.2.4.2.1 item 1 b}
            format: &any-format {is: "*", source: RFC 4975 8.1}
            connection: &connection {is: present, source: RFC 4566 5.7}
            direction: {is: sendrecv, source: TS 24.282 9.2.4.2.1 item 1 c}
            path:
              - {is: valid, source: TS 24.282 9.2.4.2.1 item 1 d}
              - {starts-with: msrp, source: TS 24.282 9.2.4.2.1 item 1 d}
            accept-types:
              - {includes: application/vnd.3gpp.mcdata-signalling, source: TS 24.282 9.2.4.2.1 item 1 e}
              - {includes: application/vnd.3gpp.mcdata-payload, source: TS 24.282 9.2.4.2.1 item 1 e}
            setup: {is: actpass, source: TS 24.282 9.2.4.2.1 item 1 f}
        - unless: SDP_OFFER
          source: TS 24.282 9.2.4.2.2 item 1
          rows:
            port: {at-least: 1, source: TS 24.282 9.2.4.2.2 item 1 a}
            protocol: {same-as: request, source: TS 24.282 9.2.4.2.2 item 1 b}
            format: *any-format
            connection: *connection
            direction: {is: sendrecv, source: TS 24.282 9.2.4.2.2 item 1 c}
            path:
              - {is: valid, source: TS 24.282 9.2.4.2.2 item 1 d}
              - {starts-with: msrp, source: TS 24.282 9.2.4.2.2 item 1 d}
              - {none-of: [{same-as: request}], source: TS 24.282 9.2.4.2.2 item 1 d}
            accept-types:
              - {includes: application/vnd.3gpp.mcdata-signalling, source: TS 24.282 9.2.4.2.2 item 1 e}
              - {includes: application/vnd.3gpp.mcdata-payload, source: TS 24.282 9.2.4.2.2 item 1 e}
            setup:
              - {one-of: [active, passive], source: TS 24.282 9.2.4.2.2 item 1 f}
              - {is: passive, if: {request:body/sdp/media/setup: active}, source: RFC 6135 4.2}

  5.5.3.1.2-3:
    name: SDP from the SS
    rebuilt: true
    derives: sdp
    rows:
      media[=message]:
        stimulus: true
        source: RFC 4975 8.1
        rows:
          port: {at-least: 1}
          protocol:
            - {one-of: [TCP/MSRP, TCP/TLS/MSRP], when: SDP_OFFER}
            - {same-as: request, unless: SDP_OFFER, source: RFC 3264 6}
          connection: *connection
          direction: {is: sendrecv, optional: true, source: RFC 3264 6.1}
          path: {is: valid, source: RFC 4975 8.2}
          accept-types:
            - source: RFC 4975 8.6
              any-of: [{includes: application/vnd.3gpp.mcdata-signalling}, {includes: "application/*"}, {includes: "*"}]
            - source: RFC 4975 8.6
              any-of: [{includes: application/vnd.3gpp.mcdata-payload}, {includes: "application/*"}, {includes: "*"}]
          setup: {one-of: [active, actpass], when: SDP_OFFER, source: RFC 6135 4.2}

  5.5.3.2.1-3:
    name: MCData-Info from the UE
    rebuilt: true
    rows:
      mcdata-Params: {is: present, source: TS 24.282 D.1.2}
      mcdata-Params/request-type:
        - {is: group-sds-session, when: SDS_SESSION, source: TS 24.282 9.2.4.2.3 item 8 b i}
        - {is: group-sds, when: MCD_grp, unless: SDS_SESSION, source: TS 24.282 9.2.2.2.1 item 3 b i}
      mcdata-Params/mcdata-request-uri:
        - {is: px_MCData_Group_A_ID, when: SDS_SESSION, source: TS 24.282 9.2.4.2.3 item 8 b ii}
        - {is: px_MCData_Group_A_ID, when: MCD_grp, unless: SDS_SESSION, source: TS 24.282 9.2.2.2.1 item 3 b ii}
        - {is: protected, when: PROTECTED, basis: recalled, source: Recalled default}
      mcdata-Params/mcdata-client-id:
        - {is: px_MCData_ID_Client_A, when: SDS_SESSION, source: TS 24.282 9.2.4.2.3 item 8 b iii}
        - {is: px_MCData_ID_Client_A, when: MCD_grp, unless: SDS_SESSION, source: TS 24.282 9.2.2.2.1 item 3 b iii}
        - {is: protected, when: PROTECTED, basis: recalled, source: Recalled default}
      # Only a note of the core text says so.
      mcdata-Params/mcdata-calling-user-id: {is: absent, when: SDS_SESSION, basis: should, source: TS 24.282 9.2.4.2.3 note 1}

  5.5.3.2.2-3:
    name: MCData-Info from the SS
    rebuilt: true
    basis: impl
    source: MCData servers
    rows:
      mcdata-Params: present
      mcdata-Params/request-type:
        - {is: group-sds-session, when: SDS_SESSION, basis: recalled, source: Recalled default}
        - {is: group-sds, when: MCD_grp, unless: SDS_SESSION}
      mcdata-Params/mcdata-request-uri: px_MCData_ID_User_A
      # The UE builds its notification by SIP from these two.
      mcdata-Params/mcdata-calling-user-id:
        - {is: present, when: MCD_grp, unless: SDS_SESSION, stimulus: true, basis: core, source: TS 24.282 12.2.1.1}
        - {is: px_MCData_ID_User_B, when: MCD_grp, basis: recalled, source: Recalled default}
      mcdata-Params/mcdata-calling-group-id:
        - {is: px_MCData_Group_A_ID, when: MCD_grp, unless: SDS_SESSION, stimulus: true, basis: core, source: TS 24.282 12.2.1.1}
        - {is: px_MCData_Group_A_ID, when: SDS_SESSION}

  5.5.3.3.1-3:
    name: Resource list from the UE
    rebuilt: true
    rows:
      list/entry:
        - includes: {same-as: "peer-request:body/mcdata-info/mcdata-Params/mcdata-calling-user-id"}
          source: TS 24.282 12.2.1.1 item 3
        - {count: 1, basis: impl, source: MCData clients}

  5.5.3.8.1-1:
    name: SDS SIGNALLING PAYLOAD from the UE
    rebuilt: true
    rows:
      message-type: {is: SDS SIGNALLING PAYLOAD, stimulus: true, source: TS 24.282 6.2.2.1 item 1}
      date-and-time: {is: now, source: TS 24.282 6.2.2.1 signalling item 1}
      conversation-id: {is: present, stimulus: true, source: TS 24.282 6.2.2.1 signalling item 2}
      message-id: {is: fresh, stimulus: true, source: TS 24.282 6.2.2.1 signalling item 4}
      in-reply-to:
        same-as: peer-request:body/signalling/message-id
        optional: true
        if-captured: true
        source: TS 24.282 6.2.2.1 signalling item 5
      application-id: {is: absent, stimulus: true, source: TS 24.282 6.2.2.1 signalling item 6}
      extended-application-id:
        - {is: absent, basis: later-release, source: TS 24.282 6.2.2.1 signalling item 6}
        - {is: absent, when: MCDATA_SDS, stimulus: true, source: TS 24.282 6.2.2.1 signalling item 6}
      disposition-request: {is: DELIVERY, when: DELIVERED, stimulus: true, source: TS 24.282 6.2.2.1 signalling item 8}

  5.5.3.8.2-1:
    name: SDS SIGNALLING PAYLOAD from the SS
    rebuilt: true
    derives: 5.5.3.8.1-1
    rows:
      in-reply-to: ignored

  5.5.3.8.3-1:
    name: SDS NOTIFICATION from the UE
    rebuilt: true
    stimulus: true
    rows:
      message-type: {is: SDS NOTIFICATION, source: TS 24.282 6.2.3.1 item 1}
      notification-type: {is: DELIVERED, when: DELIVERED, source: TS 24.282 6.2.3.1 notification item 1}
      date-and-time: {is: now, stimulus: false, source: TS 24.282 6.2.3.1 notification item 5}
      conversation-id: {same-as: peer-request, source: TS 24.282 6.2.3.1 notification item 6}
      message-id: {same-as: peer-request, source: TS 24.282 6.2.3.1 notification item 7}
      application-id: {is: absent, source: TS 24.282 6.2.3.1 notification item 8}

  5.5.3.8.4-1:
    name: SDS NOTIFICATION from the SS
    rebuilt: true
    derives: 5.5.3.8.3-1

  5.5.3.9.1-1:
    name: DATA PAYLOAD from the UE
    rebuilt: true
    stimulus: true
    rows:
      message-type: {is: DATA PAYLOAD, source: TS 24.282 6.2.2.1 item 2}
      number-of-payloads: {same-as: payload-count, source: TS 24.282 6.2.2.1 payload item 1}
      payload: {is: present, source: TS 24.282 6.2.2.1 payload item 2}
      payload/content-type: {is: TEXT, basis: recalled, source: Recalled default}

  5.5.3.9.1-2: {name: DATA PAYLOAD from the SS, rebuilt: true, derives: 5.5.3.9.1-1}

  # The numbers that the Release 14 texts use for the two tables above.
  5.5.3.9-1: {name: DATA PAYLOAD from the UE, rebuilt: true, derives: 5.5.3.9.1-1}
  5.5.3.9-2: {name: DATA PAYLOAD from the SS, rebuilt: true, derives: 5.5.3.9.1-2}

  5.5.3.13.1-1:
    name: FD SIGNALLING PAYLOAD from the UE
    rebuilt: true
    rows:
      message-type: {is: FD SIGNALLING PAYLOAD, source: TS 24.282 10.2.4.2.1 item 4}
      date-and-time: {is: now, basis: impl, source: MCData clients}
      message-id: {is: fresh, basis: impl, source: MCData clients}
      application-id: {is: absent, basis: impl, source: MCData clients}
