format: mcverdict-rules/1
document: TS 36.579-7
test: 6.3.1
title: Enhanced status, client originated
source: TS 36.579-7 Table 6.3.1.3.2-1

purposes:
  1: The UE sends an enhanced status that asks for DELIVERY
  2: It answers the notification, and passes it to the user

recognise:
  signs:
    - {name: a standalone SDS from the UE, if: {step 2-2B:body/signalling/message-type: SDS SIGNALLING PAYLOAD}}
    - {name: a data message from the UE, if: {step 2-2B:body/payload: present}}
    - name: a group SDS without its binary parts
      if: {step 2-2B:body/mcdata-info/mcdata-Params/request-type: group-sds, step 2-2B:body/signalling: absent}
    - name: a MESSAGE for the SDS service from the UE, with no part that tells what it is
      if:
        step 2-2B:header/Accept-Contact[+g.3gpp.mcdata.sds]: present
        step 2-2B:body/signalling: absent
        step 2-2B:body/mcdata-info: absent
  other-services:
    - name: a standalone SDS with another request type
      if: {step 2-2B:body/mcdata-info/mcdata-Params/request-type: [{one-of: [{list: request-types}]}, {none-of: [group-sds]}]}
    - name: a standalone SDS that is no enhanced status
      if: {step 2-2B:body/payload/payload/content-type: {none-of: [ENHANCED STATUS]}}

steps:
  - {id: 1, action: The user sends enhanced status 1 to the group}
  - id: 2-2B
    text: the status
    procedure: 5.3C.1
    tp: 1
    with:
      2:
        table: 6.3.1.3.3-1
        known-by:
          body/signalling/message-type: SDS SIGNALLING PAYLOAD
          # Or a file distribution's step with a wrong message type would begin a run of this test.
          header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.fd]: absent
  - id: 4
    text: DELIVERED
    procedure: 5.3.33
    tp: 2
    with:
      2: {table: 6.3.1.3.3-4, known-by: {body/signalling/message-type: SDS NOTIFICATION}}
  - {id: 6, observe: The UE shows the notification, tp: 2}

tables:
  6.3.1.3.3-1:
    name: SIP MESSAGE
    derives: 5.5.2.7.1-1
    conditions: [MCDATA_SDS, MCDATA_SIGNALLING, MCDATA_PAYLOAD, PROTECTED]
    erratum: E10
    rows:
      body/mcdata-info: {table: 6.3.1.3.3-2}
      body/signalling: {table: 6.3.1.3.3-2A}
      body/payload: {table: 6.3.1.3.3-3}

  6.3.1.3.3-2: {name: MCData-Info, derives: 5.5.3.2.1-3, conditions: MCD_grp}

  6.3.1.3.3-2A: {name: SDS SIGNALLING PAYLOAD, derives: 5.5.3.8.1-1, conditions: DELIVERED, erratum: E26}

  6.3.1.3.3-3:
    name: DATA PAYLOAD
    derives: 5.5.3.9.1-1
    rows:
      payload/content-type: ENHANCED STATUS
      payload/data: {is: 1, erratum: E29, finding: The UE sends another status than the one chosen}

  6.3.1.3.3-4:
    name: SIP MESSAGE
    derives: 5.5.2.7.2-1
    conditions: [MCDATA_SDS, MCDATA_SIGNALLING, PROTECTED]
    stimulus: true
    rows:
      body/mcdata-info: {table: 6.3.1.3.3-5}
      body/signalling: {table: 6.3.1.3.3-6}

  6.3.1.3.3-5:
    name: MCData-Info
    derives: 5.5.3.2.2-3
    rows:
      mcdata-Params/mcdata-calling-group-id: {is: px_MCData_Group_A_ID, stimulus: true}

  6.3.1.3.3-6: {name: SDS NOTIFICATION, derives: 5.5.3.8.4-1, conditions: DELIVERED}

requirements:
  - {source: TS 24.282 14.2.1.1, text: The chosen status goes out by its id, steps: 2-2B}
  - source: TS 24.282 9.2.2.2.1 item 3 a
    text: No SDS where the group forbids it
    not-shown: The test's group allows SDS
  - {source: TS 24.282 9.2.2.2.1 item 3 b, text: "MCData-Info names the request type, group and client", steps: 2-2B}
  - {source: TS 24.282 6.2.2.1 item 1, text: The request holds an SDS SIGNALLING PAYLOAD}
  - {source: TS 24.282 6.2.2.1 item 2, text: The request holds a DATA PAYLOAD}
  - {source: TS 24.282 6.2.2.1 items 3 and 4, text: Each is a part of its own media type, steps: 2-2B}
  - {source: TS 24.282 6.2.2.1 signalling item 1, text: It has the current time}
  - {source: TS 24.282 6.2.2.1 signalling item 2, text: It has a Conversation ID}
  - source: TS 24.282 6.2.2.1 signalling item 3
    text: A conversation that goes on keeps its ID
    not-shown: Only the user knows whether the conversation is new
  - {source: TS 24.282 6.2.2.1 signalling item 4, text: Its Message ID is new}
  - {source: TS 24.282 6.2.2.1 signalling item 5, text: A reply names the message that it answers}
  - {source: TS 24.282 6.2.2.1 signalling item 6, text: A message for the user names no application}
  - source: TS 24.282 6.2.2.1 signalling items 7, 9 and 10
    text: Messages for an application, and other dispositions
    not-shown: The test sends neither
  - {source: TS 24.282 6.2.2.1 signalling item 8, text: It asks for DELIVERY}
  - {source: TS 24.282 6.2.2.1 payload item 1, text: The payloads are counted}
  - {source: TS 24.282 6.2.2.1 payload item 2, text: There is a payload}
  - {source: TS 24.282 6.2.2.1 payload item 3, text: Its content type is that of an enhanced status, steps: 2-2B}
  - {source: TS 24.282 6.2.4.1 item 1, text: The MESSAGE demands and names the SDS service, steps: 2-2B}
  - {source: TS 24.282 6.2.4.1 item 4, text: It goes to the participating function, steps: 2-2B}
  - {source: TS 24.282 12.2.1.2, text: A notification reaches the user, steps: 6}
