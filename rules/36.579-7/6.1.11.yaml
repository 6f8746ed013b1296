format: mcverdict-rules/1
document: TS 36.579-7
test: 6.1.11
title: Group SDS session, client originated
source: TS 36.579-7 Table 6.1.11.3.2-1

purposes:
  1: The UE sets up a group SDS session with INVITE and ACK
  2: It binds the MSRP connection, and sends an SDS that asks for DELIVERY
  3: It answers a notification, and passes it to the user
  4: It answers an SDS that asks for DELIVERY AND READ
  5: Shown before TDU1 expires, that SDS gets one notification
  6: Shown after TDU1 expires, that SDS gets DELIVERED and then READ
  7: It releases the session with BYE

recognise:
  # A pre-established session's INVITE has none of these.
  signs:
    - name: an INVITE from the UE with a request type
      if: {step 2:body/mcdata-info/mcdata-Params/request-type: present}
    - name: an INVITE from the UE that names a group
      if: {step 2:body/mcdata-info/mcdata-Params/mcdata-request-uri: present}
    - name: an INVITE for the SDS service to the participating function
      if: {step 2:request-uri: px_MCData_PublicServiceId, "step 2:header/Accept-Contact[+g.3gpp.mcdata.sds]": present}
    - name: a session of the SDS service in which the UE sends an SDS
      if: {"step 2:header/Accept-Contact[+g.3gpp.mcdata.sds]": present, step 7a1 or 7b3:body/signalling: present}
    - name: the SS accepts a group SDS session
      if: {step 3:body/mcdata-info/mcdata-Params/request-type: group-sds-session}
  other-services:
    - {name: another request than an INVITE, if: {step 2:method: {none-of: [INVITE]}}}
    - name: a session with another request type
      if:
        step 2:body/mcdata-info/mcdata-Params/request-type: [{one-of: [{list: request-types}]}, {none-of: [group-sds-session]}]

steps:
  - {id: 1, action: The user sends an SDS to the group in a session}
  - id: 2
    text: sets up the session
    from: UE
    message: SIP INVITE
    tp: 1
    table: 6.1.11.3.3-1
    known-by: {body/mcdata-info: present}
  - {id: 3, from: SS, message: SIP 200, answers: 2, table: 6.1.11.3.3-3}
  - {id: 4, from: UE, message: SIP ACK, answers: 3, tp: 1, table: 5.5.2.1.1-1}
  - id: 5
    text: empty, to bind the connection
    from: UE
    message: MSRP SEND
    tp: 2
    table: 5.5.12.1-1
    conditions: EMPTY_SEND_REQ
    erratum: E2
    known-by: {body: absent}
  - {id: 6, from: SS, message: MSRP 200, answers: 5, table: 5.5.12.2.2-1}
  - either:
      - steps:
          - id: 7a1
            text: SDS asking DELIVERY
            from: UE
            message: MSRP SEND
            chunks: [only]
            tp: 2
            table: 6.1.11.3.3-5
            known-by: &sds {body/signalling/message-type: SDS SIGNALLING PAYLOAD}
          - {id: 7a2, from: SS, message: MSRP 200, answers: 7a1, table: 5.5.12.2.2-1}
      - steps:
          - repeat:
              - id: 7b1
                text: a chunk of the SDS, with the flag +
                from: UE
                message: MSRP SEND
                chunks: [first, middle]
                tp: 2
                table: 6.1.11.3.3-7
                known-by: *sds
              - {id: 7b2, from: SS, message: MSRP 200, answers: 7b1, table: 5.5.12.2.2-1}
          - id: 7b3
            text: the last chunk of the SDS, with the flag $
            from: UE
            message: MSRP SEND
            chunks: [last]
            tp: 2
            table: 6.1.11.3.3-8
          - {id: 7b4, from: SS, message: MSRP 200, answers: 7b3, table: 5.5.12.2.2-1}
  - id: 8
    text: DELIVERED
    from: SS
    message: MSRP SEND
    table: 6.1.11.3.3-9
    known-by: {body/signalling/message-type: SDS NOTIFICATION}
  - {id: 9, from: UE, message: MSRP 200, answers: 8, tp: 3, table: 5.5.12.2.1-1}
  - {id: 10, observe: The UE shows the notification, tp: 3}
  - {id: 11, text: SDS asking DELIVERY AND READ, from: SS, message: MSRP SEND, table: 6.1.11.3.3-11, known-by: *sds}
  - {id: 12, from: UE, message: MSRP 200, answers: 11, tp: 4, table: 5.5.12.2.1-1}
  - either:
      - steps:
          - {id: 13a1, observe: The UE shows the SDS before TDU1 expires, tp: 5}
          - id: 13a2
            text: DELIVERED AND READ
            from: UE
            message: MSRP SEND
            tp: 5
            table: 6.1.11.3.3-13
            known-by: {body/signalling/notification-type: DELIVERED AND READ}
            timer: {name: TDU1, started-by: 11, late-from: 12, due: before-expiry}
          - {id: 13a3, from: SS, message: MSRP 200, answers: 13a2, table: 5.5.12.2.2-1}
      - steps:
          - id: 13b1
            text: DELIVERED
            from: UE
            message: MSRP SEND
            tp: 6
            table: 6.1.11.3.3-15
            known-by: {body/signalling/notification-type: DELIVERED}
            timer: {name: TDU1, started-by: 11, late-from: 12, due: at-expiry}
          - {id: 13b2, from: SS, message: MSRP 200, answers: 13b1, table: 5.5.12.2.2-1}
          - {id: 13b3, observe: The UE shows the SDS, tp: 6}
          - id: 13b4
            text: READ
            from: UE
            message: MSRP SEND
            tp: 6
            table: 6.1.11.3.3-17
            known-by: {body/signalling/notification-type: READ}
            waits-on-user: true
          - {id: 13b5, from: SS, message: MSRP 200, answers: 13b4, table: 5.5.12.2.2-1}
  - {id: 14, action: The user releases the session}
  - {id: 15, text: releases the session, from: UE, message: SIP BYE, tp: 7, table: 6.1.11.3.3-19}
  - {id: 16, from: SS, message: SIP 200, answers: 15, table: 6.1.11.3.3-20}

tables:
  6.1.11.3.3-1:
    name: SIP INVITE
    derives: 5.5.2.5.1-1
    conditions: MCDATA
    erratum: E7
    rows:
      body/mcdata-info: {table: 6.1.11.3.3-2}

  6.1.11.3.3-2:
    name: MCData-Info
    derives: 5.5.3.2.1-3
    conditions: [MCD_grp, SDS_SESSION]
    rows:
      mcdata-Params/request-type: {is: group-sds-session, clause: TS 24.282 9.2.4.2.3 item 8 b i}

  6.1.11.3.3-3:
    name: SIP 200 (OK)
    derives: 5.5.2.17.1.2-1
    conditions: [INVITE-RSP, MCDATA]
    erratum: E37
    rows:
      header/Contact: {is: px_MCData_Session_Identity, stimulus: true, erratum: E8}
      body/sdp: {table: 6.1.11.3.3-4, stimulus: true}
      body/mcdata-info:
        optional: true
        rows:
          mcdata-Params/request-type: {is: group-sds-session, erratum: E35, source: TS 36.579-7 Table 6.1.11.3.3-2}

  6.1.11.3.3-4:
    name: SDP of the SIP 200 (OK)
    derives: 5.5.3.1.2-3
    rows:
      media[=message]/setup: {is: passive, stimulus: true}

  6.1.11.3.3-5:
    name: MSRP SEND
    derives: 5.5.12.1-1
    rows:
      body/signalling/disposition-request: &delivery {is: DELIVERY, source: TS 36.579-7 Table 6.1.11.3.2-1}
      body/payload: {table: 6.1.11.3.3-6}

  6.1.11.3.3-6: {name: DATA PAYLOAD, derives: 5.5.3.9-1, conditions: MCD_grp}

  6.1.11.3.3-7:
    name: MSRP SEND, a chunk
    derives: 5.5.12.1-1
    erratum: [E2, E4]
    rows:
      body/payload: {table: 6.1.11.3.3-6}

  6.1.11.3.3-8:
    name: MSRP SEND, the last chunk
    derives: 5.5.12.1-1
    erratum: [E2, E4]
    rows:
      body/signalling/disposition-request: *delivery
      body/payload: {table: 6.1.11.3.3-6}

  6.1.11.3.3-9:
    name: MSRP SEND from the SS
    derives: 5.5.12.1.2-1
    stimulus: true
    rows:
      header/Content-Type: {is: application/vnd.3gpp.mcdata-signalling, erratum: E11}
      body/signalling: {table: 6.1.11.3.3-10}
      body/payload: absent

  6.1.11.3.3-10:
    name: SDS NOTIFICATION
    derives: signalling-protection-from-ss
    stimulus: true
    rows:
      message-type: SDS NOTIFICATION
      notification-type: DELIVERED
      date-and-time: {is: now, stimulus: false}
      conversation-id: {same-as: step 7a1 or 7b3}
      message-id: {same-as: step 7a1 or 7b3}
      application-id: absent

  6.1.11.3.3-11:
    name: MSRP SEND from the SS
    derives: 5.5.12.1.2-1
    stimulus: true
    rows:
      body/signalling: {table: 6.1.11.3.3-12, erratum: E5}

  6.1.11.3.3-12:
    name: SDS SIGNALLING PAYLOAD
    derives: 5.5.3.8.2-1
    erratum: E6
    rows:
      disposition-request: {is: DELIVERY AND READ, stimulus: true}

  6.1.11.3.3-13:
    name: MSRP SEND from the UE
    derives: 5.5.12.1-1
    rows:
      header/Content-Type: &bare {is: application/vnd.3gpp.mcdata-signalling, if: {data: present}, erratum: E11}
      body/signalling: {table: 6.1.11.3.3-14}
      body/payload: absent

  6.1.11.3.3-14:
    name: SDS NOTIFICATION
    derives: signalling-protection
    rows:
      message-type: SDS NOTIFICATION
      notification-type: DELIVERED AND READ
      date-and-time: now
      conversation-id: {same-as: step 11}
      message-id: {same-as: step 11}
      application-id: absent

  6.1.11.3.3-15:
    name: MSRP SEND from the UE
    derives: 5.5.12.1-1
    rows:
      header/Content-Type: *bare
      body/signalling: {table: 6.1.11.3.3-16}
      body/payload: absent

  6.1.11.3.3-16:
    name: SDS NOTIFICATION
    derives: signalling-protection
    rows:
      message-type: SDS NOTIFICATION
      notification-type: DELIVERED
      date-and-time: now
      conversation-id: {same-as: step 11}
      message-id: {same-as: step 11}
      application-id: absent

  6.1.11.3.3-17:
    name: MSRP SEND from the UE
    derives: 5.5.12.1-1
    rows:
      header/Content-Type: *bare
      body/signalling: {table: 6.1.11.3.3-18}
      body/payload: absent

  6.1.11.3.3-18:
    name: SDS NOTIFICATION
    derives: signalling-protection
    rows:
      message-type: SDS NOTIFICATION
      notification-type: READ
      date-and-time: now
      conversation-id: {same-as: step 11}
      message-id: {same-as: step 11}
      application-id: absent

  6.1.11.3.3-19:
    name: SIP BYE
    derives: 5.5.2.2.1-1
    conditions: MO_CALL
    erratum: E10
    rows:
      request-uri:
        - px_MCData_Session_Identity
        - {same-as: dialog/remote-target, basis: core, source: TS 24.282 13.2.2.2.2.1 item 2}
      header/Record-Route: absent

  6.1.11.3.3-20:
    name: SIP 200 (OK)
    derives: 5.5.2.17.1.2-1
    conditions: MCDATA
    erratum: E10
    rows:
      header/Contact:
        any-of:
          - {is: absent, erratum: E9, name: no Contact}
          - {is: px_MCData_Session_Identity, erratum: E9, name: with Contact}
      header/Content-Type: absent
      header/Content-Length: 0

requirements:
  - {source: TS 24.282 9.2.4.2.3 item 1, text: Contact has the SDS feature tag and service id, steps: 2}
  - {source: TS 24.282 9.2.4.2.3 item 2, text: Accept-Contact demands the SDS feature tag, steps: 2}
  - {source: TS 24.282 9.2.4.2.3 item 3, text: Accept-Contact demands the SDS service id, steps: 2}
  - {source: TS 24.282 9.2.4.2.3 item 4, text: P-Preferred-Service names SDS, steps: 2}
  - {source: TS 24.282 9.2.4.2.3 item 5, text: Session timers should be supported}
  - {source: TS 24.282 9.2.4.2.3 item 6, text: "A session interval should be given, and a refresher can only be uac"}
  - source: TS 24.282 9.2.4.2.3 item 8 a
    text: No session where the group forbids SDS
    not-shown: The test's group allows SDS
  - {source: TS 24.282 9.2.4.2.3 item 8 b i, text: The request type is that of a group session}
  - {source: TS 24.282 9.2.4.2.3 item 8 b ii, text: MCData-Info names the group, steps: 2}
  - {source: TS 24.282 9.2.4.2.3 item 8 b iii, text: MCData-Info names the client, steps: 2}
  - {source: TS 24.282 9.2.4.2.3 item 9, text: The INVITE goes to the participating function, steps: 2}
  - {source: TS 24.282 9.2.4.2.3 item 11, text: The INVITE has an SDP offer}
  - {source: TS 24.282 9.2.4.2.3 on 2xx item 1, text: The 200 is acknowledged, steps: 4}
  - source: TS 24.282 9.2.4.2.3 on 2xx item 2
    text: The session timer starts
    not-shown: The test ends long before a refresh is due
  - {source: TS 24.282 9.2.4.2.1 item 1, text: "The offer has an MSRP line with port, direction, path, types and role"}
  - source: TS 24.282 9.2.4.2.1 item 2
    text: A one-to-one offer may need a key
    not-shown: The session is with a group
  - {source: TS 24.282 13.2.2.2.2.1 item 2, text: The BYE goes to the session identity}
  - source: TS 24.282 13.2.2.2.2.1 on 200
    text: Media resources are freed
    not-shown: It is internal, and a connection may stay open for other sessions
  - {source: "TS 24.582 6.1.2.2.1 items 1, 2 and 4", text: "As the active end, the UE connects and binds", steps: 5}
  - source: TS 24.582 6.1.2.2.1 item 3
    text: The connection uses the addresses of the SDP
    not-shown: Address translation and relays may change what a tap sees
  - {source: TS 24.582 6.1.2.2.1 on requests, text: MSRP requests are answered, steps: [9, 12]}
  - source: TS 24.582 6.1.2.2.1 on chunks
    text: Received chunks are joined before delivery
    not-shown: The SS does not chunk
  - source: TS 24.582 6.1.2.3.1
    text: The terminating client's part in the MSRP session
    not-shown: The UE originates here
  - source: TS 24.582 6.1.2.4 limits
    text: An SDS is sent only within the configured rights and sizes
    not-shown: The limits are in configuration documents
  - {source: TS 24.582 6.1.2.4 items 1 to 4, text: An SDS has both parts and goes to the peer's path, steps: [7a1, 7b1, 7b3]}
  - {source: TS 24.582 6.1.2.5.1, text: A notification goes to the peer's path, steps: [13a2, 13b1, 13b4]}
  - source: TS 24.582 6.1.2.5.1 on errors
    text: A refused SEND is given up, and the user is told
    not-shown: The SS refuses none
  - source: TS 24.582 6.1.2.5.2
    text: A notification has its type, the time and the identifiers of the SDS
    steps: [13a2, 13b1, 13b4]
  - {source: TS 24.582 6.1.2.6 on an SDS, text: A requested notification is sent, steps: [13a2, 13b1, 13b4]}
  - {source: TS 24.582 6.1.2.6 on a notification, text: A notification reaches the user, steps: 10}
