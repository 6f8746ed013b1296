# The test case gives no message contents (E12). Its tables here have words for names, and rest on the
# requirements that it quotes and on the MSRP defaults. Of the published edition we hold only the purposes, so step 17A is ours.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.1.12
title: Group SDS session, client terminated
source: TS 36.579-7 Table 6.1.12.3.2-1

purposes:
  1: The UE accepts a group SDS session
  2: It answers each SEND, shows the SDS, and reports it as DELIVERED
  3: It sends an SDS that asks for DELIVERY, or in the published edition for DELIVERY AND READ
  4: It answers a notification, and passes it to the user
  5: It answers the BYE

recognise:
  signs:
    - name: an INVITE to the UE with MCData-Info
      if: {step 1:method: INVITE, step 1:body/mcdata-info: present}
    - name: an INVITE to the UE for the SDS service, and not for one direction only
      if:
        step 1:method: INVITE
        step 1:header/Accept-Contact[+g.3gpp.mcdata.sds]: present
        step 1:body/sdp/media/direction: {none-of: [sendonly, recvonly], optional: true}
  other-services:
    - name: a session with another request type
      if:
        step 1:body/mcdata-info/mcdata-Params/request-type: [{one-of: [{list: request-types}]}, {none-of: [group-sds-session]}]
    - name: a session with one user
      if:
        step 1:body/mcdata-info/mcdata-Params: present
        step 1:body/mcdata-info/mcdata-Params/request-type: absent
        step 1:body/mcdata-info/mcdata-Params/mcdata-calling-group-id: absent
    - name: a call in one direction
      if: {step 1:body/mcdata-info/mcdata-Params/request-type: absent, step 1:body/sdp/media/direction: sendonly}

steps:
  - id: 1
    text: sets up the session
    from: SS
    message: SIP INVITE
    table: 5.5.2.5.2-1
    conditions: MCD_grp
    erratum: E12
    known-by: {body/mcdata-info: present}
  - {id: 2, from: UE, message: SIP 200, answers: 1, tp: 1, table: 5.5.2.17.1.1-1, conditions: INVITE-RSP}
  - {id: 3, from: SS, message: SIP ACK, answers: 2, table: 5.5.2.1.2-1}
  - either:
      - if: {invite-response:body/sdp/media/setup: {none-of: [active]}}
        steps:
          - id: 4
            text: empty, to bind the connection
            from: SS
            message: MSRP SEND
            table: binding-by-ss
            known-by: &empty {body: absent}
          - {id: 5, from: UE, message: MSRP 200, answers: 4, tp: 2, table: 5.5.12.2.1-1}
      - if: {invite-response:body/sdp/media/setup: active}
        steps:
          - id: 4
            text: empty, to bind the connection
            from: UE
            message: MSRP SEND
            tp: 2
            table: binding-by-ue
            erratum: E30
            known-by: *empty
          - {id: 5, from: SS, message: MSRP 200, answers: 4, table: 5.5.12.2.2-1}
  - id: 6
    text: SDS asking DELIVERY
    from: SS
    message: MSRP SEND
    table: 6.1.12-sds-from-ss
    known-by: &sds {body/signalling/message-type: SDS SIGNALLING PAYLOAD}
  - {id: 7, from: UE, message: MSRP 200, answers: 6, tp: 2, table: 5.5.12.2.1-1}
  - id: 8
    text: DELIVERED
    from: UE
    message: MSRP SEND
    tp: 2
    table: 6.1.12-notification-from-ue
    erratum: E13
    known-by: &notification {body/signalling/message-type: SDS NOTIFICATION}
  - {id: 9, from: SS, message: MSRP 200, answers: 8, table: 5.5.12.2.2-1}
  - {id: 10, observe: The UE shows the SDS, tp: 2}
  - {id: 11, action: The user sends an SDS in the session}
  - id: 12
    text: SDS asking DELIVERY
    from: UE
    message: MSRP SEND
    chunks: [only, first]
    tp: 3
    table: 6.1.12-sds-from-ue
    known-by: *sds
  - {id: 13, from: SS, message: MSRP 200, answers: 12, table: 5.5.12.2.2-1}
  - optional:
      - repeat:
          - id: 14a
            text: a further chunk of the SDS, the last with the flag $
            from: UE
            message: MSRP SEND
            chunks: [middle, last]
            tp: 3
            table: 6.1.12-sds-from-ue
            erratum: E4
          - {id: 15a, from: SS, message: MSRP 200, answers: 14a, table: 5.5.12.2.2-1}
  - either:
      - edition: the early draft, in which the UE asks for DELIVERY
        only-if: {step 12 or 14a:body/signalling/disposition-request: {none-of: [DELIVERY AND READ], optional: true}}
        steps:
          - id: 16
            text: DELIVERED
            from: SS
            message: MSRP SEND
            table: msrp-notification-from-ss
            conditions: DELIVERED
            erratum: E13
            known-by: *notification
          - &answered {id: 17, from: UE, message: MSRP 200, answers: 16, tp: 4, table: 5.5.12.2.1-1}
      - edition: the published Release 15, in which the UE asks for DELIVERY AND READ
        only-if: {step 12 or 14a:body/signalling/disposition-request: DELIVERY AND READ}
        steps:
          - either:
              - steps:
                  - {
                      id: 16,
                      text: DELIVERED AND READ,
                      from: SS,
                      message: MSRP SEND,
                      table: msrp-notification-from-ss,
                      conditions: DELIVERED_READ,
                      known-by: *notification,
                    }
                  - *answered
              - steps:
                  - {
                      id: 16,
                      text: DELIVERED,
                      from: SS,
                      message: MSRP SEND,
                      table: msrp-notification-from-ss,
                      conditions: DELIVERED,
                      known-by: *notification,
                    }
                  - *answered
                  - {id: 17A, text: READ, procedure: msrp-notification-to-ue, conditions: READ, tp: 4}
  - {id: 18, observe: The UE shows the notification, tp: 4}
  - {id: 19, text: releases the session, from: SS, message: SIP BYE, table: 5.5.2.2.2-1}
  - {id: 20, from: UE, message: SIP 200, answers: 19, tp: 5, table: 5.5.2.17.1.1-1, conditions: BYE-RSP}

tables:
  6.1.12-sds-from-ss:
    name: MSRP SEND from the SS
    rebuilt: true
    derives: 5.5.12.1.2-1
    rows:
      body/signalling/disposition-request: {is: DELIVERY, stimulus: true, basis: table, source: TS 36.579-7 Table 6.1.12.3.2-1}

  6.1.12-notification-from-ue:
    {name: MSRP SEND from the UE, rebuilt: true, derives: msrp-notification-from-ue, conditions: DELIVERED, erratum: E31}

  6.1.12-sds-from-ue:
    name: MSRP SEND from the UE
    rebuilt: true
    derives: 5.5.12.1-1
    rows:
      body/signalling/disposition-request:
        {one-of: [DELIVERY, DELIVERY AND READ], basis: table, source: TS 36.579-7 Table 6.1.12.3.2-1}

requirements:
  - source: TS 24.282 9.2.4.2.4 items 1 and 2
    text: A session may be refused, with a fitting status
    not-shown: The test purpose wants it accepted
  - source: TS 24.282 9.2.4.2.4 item 3
    text: A key in the offer is checked and taken
    not-shown: A group session's offer has no key
  - {source: TS 24.282 9.2.4.2.4 item 5, text: The INVITE is accepted, steps: 2}
  - {source: TS 24.282 9.2.4.2.4 item 6, text: The 200 requires session timers}
  - {source: TS 24.282 9.2.4.2.4 item 7, text: The 200 has a session interval that the UE refreshes}
  - {source: TS 24.282 9.2.4.2.4 item 8, text: Contact has the SDS feature tag, steps: 2}
  - {source: TS 24.282 9.2.4.2.4 item 9, text: Contact has the SDS service id, steps: 2}
  - {source: TS 24.282 9.2.4.2.4 item 10, text: The 200 has an SDP answer}
  - {source: TS 24.282 9.2.4.2.2 item 1, text: "The answer has an MSRP line with port, direction, path, types and role"}
  - {source: TS 24.282 13.2.2.2.2.2 item 1, text: The BYE is answered, steps: 20}
  - source: TS 24.282 13.2.2.2.2.2 item 2
    text: Media resources are freed
    not-shown: It is internal, and a connection may stay open for other sessions
  - {source: "TS 24.582 6.1.2.3.1 items 1, 2 and 4", text: "The UE takes its role, and binds if it is active", steps: [4, 5]}
  - source: TS 24.582 6.1.2.3.1 item 3
    text: The connection uses the addresses of the SDP
    not-shown: Address translation and relays may change what a tap sees
  - {source: TS 24.582 6.1.2.3.1 on requests, text: MSRP requests are answered, steps: [7, 17]}
  - source: TS 24.582 6.1.2.3.1 on chunks
    text: Received chunks are joined before delivery
    not-shown: The SS does not chunk
  - source: TS 24.582 6.1.2.4 limits
    text: An SDS is sent only within the configured rights and sizes
    not-shown: The limits are in configuration documents
  - {source: TS 24.582 6.1.2.4 items 1 to 4, text: An SDS has both parts and goes to the peer's path, steps: [12, 14a]}
  - {source: TS 24.582 6.1.2.5.1, text: A notification goes to the peer's path, steps: 8}
  - source: TS 24.582 6.1.2.5.1 on errors
    text: A refused SEND is given up, and the user is told
    not-shown: The SS refuses none
  - {source: TS 24.582 6.1.2.5.2, text: "A notification has its type, the time and the identifiers of the SDS", steps: 8}
  - {source: TS 24.582 6.1.2.5.3, text: A notification is the whole body of its SEND}
  - {source: TS 24.582 6.1.2.6 on an SDS, text: A requested notification is sent, steps: 8}
  - {source: TS 24.582 6.1.2.6 on a notification, text: A notification reaches the user, steps: 18}
