# We do not hold this test case's text. Its steps and table numbers are those of the official suite, which states no
# test purposes: the ones below are ours, after the pattern of 6.3.1.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.1.1
title: One-to-one standalone SDS, client originated
basis: suite
source: TS 36.579-7 Table 6.1.1.3.2-1

purposes:
  1: The UE sends a one-to-one SDS that asks for DELIVERY
  2: It answers the notification DELIVERED, and passes it to the user
  3: It sends one that asks for READ
  4: It answers the notification READ, and passes it to the user
  5: It sends one that asks for DELIVERY AND READ
  6: It answers the notification DELIVERED AND READ, and passes it to the user

recognise:
  signs:
    - name: a one-to-one SDS from the UE
      if: {step 2-2B:body/mcdata-info/mcdata-Params/request-type: one-to-one-sds}
    - name: an SDS from the UE to a user of a resource list
      if:
        step 2-2B:body/signalling/message-type: SDS SIGNALLING PAYLOAD
        step 2-2B:body/resource-lists: present
        step 2-2B:body/mcdata-info/mcdata-Params/mcdata-request-uri: absent
    - name: an SDS from the UE whose notification names no group
      if: {step 2-2B:body/payload: present, step 4:body/mcdata-info/mcdata-Params/mcdata-calling-group-id: absent}

steps:
  - {id: 1, action: The user sends an SDS to user B that asks for DELIVERY}
  - id: 2-2B
    text: SDS asking DELIVERY
    procedure: 5.3C.1
    tp: 1
    with:
      2:
        table: 6.1.1-first-sds
        known-by: &sds
          body/signalling/message-type: SDS SIGNALLING PAYLOAD
          header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.fd]: absent
  - id: 4
    text: DELIVERED
    procedure: 5.3.33
    tp: 2
    with:
      2: {table: 6.1.1-first-notification, known-by: &notification {body/signalling/message-type: SDS NOTIFICATION}}
  - {id: 6, observe: The UE shows the notification, tp: 2}
  - {id: 7, action: The user sends an SDS to user B that asks for READ}
  - {id: 8, text: SDS asking READ, procedure: 5.3C.1, tp: 3, with: {2: {table: 6.1.1-second-sds, known-by: *sds}}}
  - {id: 10, text: READ, procedure: 5.3.33, tp: 4, with: {2: {table: 6.1.1-second-notification, known-by: *notification}}}
  - {id: 12, observe: The UE shows the notification, tp: 4}
  - {id: 13, action: The user sends an SDS to user B that asks for DELIVERY AND READ}
  - id: 14
    text: SDS asking DELIVERY AND READ
    procedure: 5.3C.1
    tp: 5
    with: {2: {table: 6.1.1-third-sds, known-by: *sds}}
  - id: 16
    text: DELIVERED AND READ
    procedure: 5.3.33
    tp: 6
    with: {2: {table: 6.1.1-third-notification, known-by: *notification}}
  - {id: 18, observe: The UE shows the notification, tp: 6}

# The suite gives the numbers of the bodies' tables. Those of the SIP messages have names of ours.
tables:
  6.1.1-first-sds:
    name: SIP MESSAGE
    basis: suite
    source: TS 36.579-1 Table 5.5.2.7.1-1
    derives: 5.5.2.7.1-1
    conditions: [MCDATA_SDS, RESOURCE_LISTS, MCDATA_SIGNALLING, MCDATA_PAYLOAD, PROTECTED]
    rows:
      body/mcdata-info: {table: 6.1.1.3.3-2}
      body/mikey: {table: 5.5.9.1-2A}
      body/signalling: {table: 6.1.1.3.3-3}
      body/payload: {table: 6.1.1.3.3-4}

  6.1.1-second-sds:
    name: SIP MESSAGE
    basis: suite
    source: TS 36.579-1 Table 5.5.2.7.1-1
    derives: 6.1.1-first-sds
    conditions: PROTECTED
    rows:
      body/signalling: {table: 6.1.1.3.3-10}

  6.1.1-third-sds:
    name: SIP MESSAGE
    basis: suite
    source: TS 36.579-1 Table 5.5.2.7.1-1
    derives: 6.1.1-first-sds
    conditions: PROTECTED
    rows:
      body/signalling: {table: 6.1.1.3.3-14}

  6.1.1-first-notification:
    name: SIP MESSAGE
    basis: suite
    source: TS 36.579-1 Table 5.5.2.7.2-1
    derives: 5.5.2.7.2-1
    conditions: [MCDATA_SDS, MCDATA_SIGNALLING, MCD_1to1, PROTECTED]
    stimulus: true
    rows:
      body/mcdata-info: {table: notification-info-from-ss}
      body/signalling: {table: 6.1.1.3.3-7}

  6.1.1-second-notification:
    name: SIP MESSAGE
    basis: suite
    source: TS 36.579-1 Table 5.5.2.7.2-1
    derives: 6.1.1-first-notification
    conditions: PROTECTED
    stimulus: true
    rows:
      body/signalling: {table: 6.1.1.3.3-12}

  6.1.1-third-notification:
    name: SIP MESSAGE
    basis: suite
    source: TS 36.579-1 Table 5.5.2.7.2-1
    derives: 6.1.1-first-notification
    conditions: PROTECTED
    stimulus: true
    rows:
      body/signalling: {table: 6.1.1.3.3-16}

  6.1.1.3.3-2: {name: MCData-Info, basis: suite, derives: 5.5.3.2.1-3, conditions: MCD_1to1}
  6.1.1.3.3-3: {name: SDS SIGNALLING PAYLOAD, basis: suite, derives: 5.5.3.8.1-1, conditions: DELIVERED}
  6.1.1.3.3-4: {name: DATA PAYLOAD, basis: suite, derives: 5.5.3.9.2-1}
  6.1.1.3.3-7: {name: SDS NOTIFICATION, basis: suite, derives: 5.5.3.8.4-1, conditions: DELIVERED}
  6.1.1.3.3-10: {name: SDS SIGNALLING PAYLOAD, basis: suite, derives: 5.5.3.8.1-1, conditions: READ}
  6.1.1.3.3-12: {name: SDS NOTIFICATION, basis: suite, derives: 5.5.3.8.4-1, conditions: READ}
  6.1.1.3.3-14: {name: SDS SIGNALLING PAYLOAD, basis: suite, derives: 5.5.3.8.1-1, conditions: DELIVERED_READ}
  6.1.1.3.3-16: {name: SDS NOTIFICATION, basis: suite, derives: 5.5.3.8.4-1, conditions: DELIVERED_READ}
