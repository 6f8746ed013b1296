format: mcverdict-rules/1
document: TS 36.579-7
test: 6.3.2
title: Enhanced status, client terminated
source: TS 36.579-7 Table 6.3.2.3.2-1

purposes:
  1: The UE answers an enhanced status, reports it as DELIVERED, and shows it

recognise:
  signs:
    - {name: a standalone SDS to the UE, if: {step 1-1B:body/signalling/message-type: SDS SIGNALLING PAYLOAD}}
    - {name: a data message to the UE, if: {step 1-1B:body/payload: present}}
    - name: a MESSAGE for the SDS service to the UE, with no part that tells what it is
      if:
        step 1-1B:header/Accept-Contact[+g.3gpp.mcdata.sds]: present
        step 1-1B:body/signalling: absent
        step 1-1B:body/mcdata-info: absent
  other-services:
    - name: a standalone SDS with another request type
      if: {step 1-1B:body/mcdata-info/mcdata-Params/request-type: [{one-of: [{list: request-types}]}, {none-of: [group-sds]}]}
    - name: a standalone SDS that is no enhanced status
      if: {step 1-1B:body/payload/payload/content-type: {none-of: [ENHANCED STATUS]}}

steps:
  - id: 1-1B
    text: the status
    procedure: 5.3.33
    tp: 1
    with:
      2:
        table: 6.3.2.3.3-1
        known-by:
          body/signalling/message-type: SDS SIGNALLING PAYLOAD
          # Or a file distribution's step with a wrong message type would begin a run of this test.
          header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.fd]: absent
  - id: 3
    text: DELIVERED
    procedure: 5.3C.1
    tp: 1
    with:
      2: {table: 6.3.2.3.3-6, known-by: {body/signalling/message-type: SDS NOTIFICATION}}
  - {id: 5, observe: The UE shows the text of the status, tp: 1}

tables:
  6.3.2.3.3-1:
    name: SIP MESSAGE
    derives: 5.5.2.7.2-1
    conditions: [MCDATA_SDS, MCDATA_SIGNALLING, MCDATA_PAYLOAD, PROTECTED]
    erratum: E27
    stimulus: true
    rows:
      body/mcdata-info: {table: 6.3.2.3.3-2}
      body/signalling: {table: 6.3.2.3.3-3}
      body/payload: {table: 6.3.2.3.3-4}

  6.3.2.3.3-2: {name: MCData-Info, derives: 5.5.3.2.2-3, conditions: MCD_grp}

  6.3.2.3.3-3: {name: SDS SIGNALLING PAYLOAD, derives: 5.5.3.8.2-1, conditions: DELIVERED, erratum: E26}

  6.3.2.3.3-4:
    name: DATA PAYLOAD
    derives: 5.5.3.9.1-2
    stimulus: true
    rows:
      payload/content-type: ENHANCED STATUS
      payload/data: {is: 0, erratum: E29, finding: The status is not the one that the test lists}

  6.3.2.3.3-6:
    name: SIP MESSAGE
    derives: 5.5.2.7.1-1
    conditions: [MCDATA_SDS, RESOURCE_LISTS, MCDATA_SIGNALLING, PROTECTED]
    rows:
      body/mcdata-info: {table: 6.3.2.3.3-7}
      body/signalling: {table: 6.3.2.3.3-8}

  6.3.2.3.3-7:
    name: MCData-Info
    derives: notification-info
    rows:
      mcdata-Params/mcdata-calling-group-id: {is: px_MCData_Group_A_ID, erratum: E28, clause: TS 24.282 12.2.1.1 item 5}

  6.3.2.3.3-8: {name: SDS NOTIFICATION, derives: 5.5.3.8.3-1, conditions: DELIVERED}

requirements:
  - {source: TS 24.282 14.2.1.2, text: A known status id is shown as its text, steps: 5}
  - source: TS 24.282 9.2.2.2.2 item 3
    text: A key in the request is checked and taken
    not-shown: A group message has no key
  - {source: TS 24.282 9.2.2.2.2 items 4 and 5, text: The MESSAGE is answered, steps: 1-1B}
  - {source: TS 24.282 9.2.1.2 items 1 to 6, text: A message for the user is decoded and shown, steps: 5}
  - source: TS 24.282 9.2.1.2 item 7
    text: A message for an application goes to it
    not-shown: The status is for the user
  - {source: TS 24.282 9.2.1.3 item 1 a, text: DELIVERY is answered with DELIVERED, steps: 3}
  - source: TS 24.282 9.2.1.3 items 1 b and 1 c
    text: The other dispositions
    not-shown: The SS asks for DELIVERY only
  - {source: "TS 24.282 12.2.1.1 items 1, 2 and 6", text: The notification is a part of an SDS MESSAGE, steps: 3}
  - {source: TS 24.282 12.2.1.1 item 3, text: A resource list names the sender of the status}
  - {source: TS 24.282 12.2.1.1 item 4, text: MCData-Info names the controlling function}
  - {source: TS 24.282 12.2.1.1 item 5, text: MCData-Info names the group}
  - {source: TS 24.282 6.2.3.1 item 1, text: The request holds an SDS NOTIFICATION}
  - {source: TS 24.282 6.2.3.1 notification, text: "It has its type, the time and the identifiers of the status"}
  - {source: TS 24.282 6.2.4.1 item 1, text: The MESSAGE demands and names the SDS service, steps: 3}
  - {source: TS 24.282 6.2.4.1 item 4, text: It goes to the participating function, steps: 3}
