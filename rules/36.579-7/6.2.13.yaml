format: mcverdict-rules/1
document: TS 36.579-7
test: 6.2.13
title: List of deferred group communications, client originated
source: TS 36.579-7 Table 6.2.13.3.2-1

purposes:
  1: Not knowing the media storage function, the UE asks for it
  2: It uploads the file, and sends the group its URL
  3: It answers a notification, and passes it to the user
  4: It asks for the deferred list, answers it, and shows it

recognise:
  signs:
    - {name: a storage discovery, if: {step 2a1:body/mcdata-info/mcdata-Params/request-type: msf-disc-req}}
    - {name: an upload, if: {step 3:uri: present, step 3:body/mcdata-info: present}}
    - {name: a file distribution, if: {step 5:body/signalling/message-type: FD SIGNALLING PAYLOAD}}
    - {name: a deferred download, if: {step 7:body/signalling/notification-type: FILE DOWNLOAD DEFERRED}}
    - {name: a deferred list request, if: {step 11:body/signalling/message-type: DEFERRED DATA REQUEST}}
  other-services:
    - name: a file distribution with another request type
      if: {step 5:body/mcdata-info/mcdata-Params/request-type: [{one-of: [{list: request-types}]}, {none-of: [group-fd]}]}
    - {name: an upload for one user, if: {step 3:body/mcdata-info/mcdata-Params/request-type: one-to-one-fd, step 5: absent}}
    - name: a file distribution that is not deferred
      if: {step 7:body/signalling/notification-type: {none-of: [FILE DOWNLOAD DEFERRED]}, step 11: absent}
    - name: a file distribution with mandatory download
      if: {step 5:body/signalling/mandatory-download: present, step 7: absent, step 11: absent}

steps:
  - {id: 1, action: The user sends a file to the group, erratum: E25}
  - optional:
      - id: 2a1
        text: asks for the storage function
        from: UE
        message: SIP MESSAGE
        tp: 1
        table: 6.2.13.3.3-1
        known-by: {body/mcdata-info/mcdata-Params/request-type: msf-disc-req}
      - {id: 2a2, from: SS, message: SIP 200, answers: 2a1, table: 6.2.13.3.3-3}
      - id: 2a3
        text: names the storage function
        from: SS
        message: SIP MESSAGE
        table: 6.2.13.3.3-4
        known-by: {body/signalling: absent}
      - {id: 2a4, from: UE, message: SIP 200, answers: 2a3, tp: 1, table: 6.2.13.3.3-6}
  - {id: 3, text: uploads the file, from: UE, message: HTTP POST, tp: 2, table: 6.2.13.3.3-7}
  - {id: 4, from: SS, message: HTTP 201, answers: 3, table: 6.2.13.3.3-10}
  - id: 5
    text: sends the file's URL
    from: UE
    message: SIP MESSAGE
    tp: 2
    table: 6.2.13.3.3-11
    known-by: {body/signalling/message-type: FD SIGNALLING PAYLOAD}
  - {id: 6, from: SS, message: SIP 202, answers: 5, table: 5.5.2.17.2-1}
  - id: 7
    text: FILE DOWNLOAD DEFERRED
    from: SS
    message: SIP MESSAGE
    table: 6.2.13.3.3-13
    known-by: {body/signalling/message-type: FD NOTIFICATION}
    timer: {name: TDU2, started-by: 5, due: before-expiry}
  - {id: 8, from: UE, message: SIP 200, answers: 7, tp: 3, table: 6.2.13.3.3-6}
  - {id: 9, observe: The UE shows the notification, tp: 3}
  - {id: 10, action: The user asks for the deferred list}
  - id: 11
    text: asks for the deferred list
    from: UE
    message: SIP MESSAGE
    tp: 4
    table: 6.2.13.3.3-16
    known-by: {body/signalling/message-type: DEFERRED DATA REQUEST}
  - {id: 12, from: SS, message: SIP 200, answers: 11, table: 6.2.13.3.3-3}
  - id: 13
    text: the deferred list
    from: SS
    message: SIP MESSAGE
    table: 6.2.13.3.3-18
    known-by: {body/signalling/message-type: DEFERRED DATA RESPONSE}
  - {id: 14, from: UE, message: SIP 200, answers: 13, tp: 4, table: 6.2.13.3.3-6}
  - {id: 15, observe: The UE shows the list of file URLs, tp: 4}

tables:
  6.2.13.3.3-1:
    name: SIP MESSAGE
    derives: 5.5.2.7.1-1
    conditions: [MCDATA, MCDATA_FD]
    rows:
      header/Accept-Contact[+g.3gpp.mcdata.fd]: &tag-either-spelling
        any-of:
          - {is: present, erratum: E16, name: with the plus sign}
          - {path: "header/Accept-Contact[g.3gpp.mcdata.fd]", is: present, erratum: E16, name: as printed}
      header/Accept-Contact[+g.3gpp.mcdata.fd]/require: &tag-required
        any-of: [{is: present}, {path: "header/Accept-Contact[g.3gpp.mcdata.fd]/require", is: present}]
      header/Accept-Contact[+g.3gpp.mcdata.fd]/explicit: &tag-explicit
        any-of: [{is: present}, {path: "header/Accept-Contact[g.3gpp.mcdata.fd]/explicit", is: present}]
      header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.fd]: &require-explicit
        rows: {require: present, explicit: present}
      header/P-Preferred-Service: &service {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.fd"}
      header/P-Asserted-Identity: &identity-from-ue
        any-of:
          - {is: absent, erratum: E17, name: left to the network}
          - {includes: px_MCData_ID_User_A, erratum: E17, name: as listed}
          - {includes: px_MCX_SIP_PublicUserId_A_1, erratum: E32, name: the public user identity}
          - {includes: {same-as: header/From}, erratum: E32, name: the URI of From}
      header/Content-Type:
        any-of:
          - {is: application/vnd.3gpp.mcdata-info+xml}
          - {path: body/signatures, is: present, erratum: E33, name: multipart with a signature}
      body/mcdata-info: {table: 6.2.13.3.3-2}
      body/signalling: absent
      body/payload: absent

  6.2.13.3.3-2:
    name: MCData-Info
    derives: 5.5.3.2.1-3
    rows:
      mcdata-Params/request-type: msf-disc-req
      mcdata-Params/mcdata-request-uri: absent
      mcdata-Params/mcdata-calling-user-id:
        - any-of:
            - {is: present, erratum: E14, name: with the calling user}
            - {path: mcdata-Params/mcdata-calling-group-id, is: present, erratum: E14, name: with the calling group}
        - {one-of: [px_MCData_ID_Client_A, px_MCData_ID_User_A], optional: true}
      mcdata-Params/mcdata-calling-user-id/wrapper: ignored
      mcdata-Params/mcdata-calling-group-id:
        {is: px_MCData_Group_A_ID, optional: true, basis: core, source: TS 24.282 10.2.1.3.2 item 4, erratum: E14}

  6.2.13.3.3-3:
    name: SIP 200 (OK)
    derives: 5.5.2.17.1.2-1
    conditions: MCDATA
    rows:
      header/Record-Route: absent
      header/Contact/+g.3gpp.mcdata.fd: &contact-tag
        any-of:
          - {is: present, erratum: E9, name: with Contact}
          - {path: header/Contact, is: absent, erratum: E9, name: no Contact}
      header/Content-Type: absent
      header/Content-Length: 0

  6.2.13.3.3-4:
    name: SIP MESSAGE
    derives: 5.5.2.7.2-1
    conditions: MCDATA
    rows:
      header/Accept-Contact[+g.3gpp.mcdata.fd]: *tag-either-spelling
      header/Accept-Contact[+g.3gpp.mcdata.fd]/require: *tag-required
      header/Accept-Contact[+g.3gpp.mcdata.fd]/explicit: *tag-explicit
      header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.fd]: *require-explicit
      header/P-Preferred-Service: &service-from-ss
        any-of:
          - {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.fd", erratum: E17, name: as listed}
          - path: header/P-Asserted-Service
            includes: urn:urn-7:3gpp-service.ims.icsi.mcdata.fd
            erratum: E17
            name: as a network sends it
      header/P-Asserted-Identity: &identity-from-ss {is: present, erratum: E32}
      header/Content-Type:
        any-of:
          - {is: application/vnd.3gpp.mcdata-info+xml}
          - {path: body/signatures, is: present, erratum: E33, name: multipart with a signature}
      body/mcdata-info: {table: 6.2.13.3.3-5, stimulus: true}
      body/signalling: {is: absent, stimulus: true}
      body/payload: {is: absent, stimulus: true}

  6.2.13.3.3-5:
    name: MCData-Info
    derives: 5.5.3.2.2-3
    rows:
      mcdata-Params/request-type:
        stimulus: true
        any-of:
          - {is: msf-disc-req, erratum: E15, name: as listed}
          - {is: msf-disc-res, erratum: E15, name: as in the core text}
      mcdata-Params/mcdata-request-uri: absent
      mcdata-Params/mcdata-calling-user-id: absent
      mcdata-Params/mcdata-called-party-id: absent
      mcdata-Params/mcdata-client-id: absent
      mcdata-Params/mcdata-controller-psi: {is: px_MCData_MSF, stimulus: true}

  6.2.13.3.3-6:
    name: SIP 200 (OK)
    derives: 5.5.2.17.1.1-1
    conditions: MCDATA
    rows:
      header/Record-Route: absent
      header/Contact/+g.3gpp.mcdata.fd: *contact-tag
      header/Contact/+g.3gpp.icsi-ref:
        {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.fd", if: {header/Contact: present}, erratum: E9}
      header/Content-Type: absent
      header/Content-Length: 0

  6.2.13.3.3-7:
    name: HTTP POST
    rows:
      transport: {is: TLS, finding: The upload is sent without TLS, basis: core, source: TS 24.282 10.2.2.1}
      uri: {is: px_MCData_MSF, erratum: E18}
      header/Authorization:
        is: Bearer
        rows:
          token: [present, {includes: {same-as: "token-response:body/json/access_token"}, if-captured: true}]
      header/P-Asserted-Identity:
        any-of:
          - {is: absent, erratum: E17, name: left to the network}
          - {includes: px_MCData_ID_User_A, erratum: E17, name: as listed}
          - {includes: px_MCX_SIP_PublicUserId_A_1, erratum: E32, name: the public user identity}
      header/Host:
        any-of: [{is: px_MCData_MSF_Hostname}, {path: header/Host/host, is: px_MCData_MSF_Hostname}]
      header/Content-Length:
        if: {version: {starts-with: HTTP/1}}
        any-of:
          - {is: present}
          - {path: header/Transfer-Encoding, includes: chunked, erratum: E34, name: chunked}
      header/Content-Type: multipart/mixed
      # The bodies of the preamble's requests: sign-in and token forms, and the KMS's XML.
      body/form: absent
      body/xml/KmsRequest: absent
      body/xml/SignedKmsRequest: absent
      body/mcdata-info: {table: 6.2.13.3.3-8}
      body/octet-stream: {table: 6.2.13.3.3-9}
      body/octet-stream/header/Content-Length: {same-as: body/octet-stream/size}

  6.2.13.3.3-8:
    name: MCData-Info
    derives: 5.5.3.2.1-3
    rows:
      mcdata-Params/request-type: group-fd
      mcdata-Params/mcdata-request-uri: px_MCData_Group_A_ID
      mcdata-Params/mcdata-calling-user-id: px_MCData_ID_User_A
      mcdata-Params/mcdata-client-id: absent

  # Any octets may be the file itself, so the listed DATA PAYLOAD and its content type cannot be demanded.
  6.2.13.3.3-9:
    name: The file
    rows:
      size: {at-least: 1, erratum: E19}

  6.2.13.3.3-10:
    name: HTTP 201 Created
    rows:
      header/Location: {is: px_MCData_FD_FILE_LOC, stimulus: true}
      header/Content-Length:
        any-of: [{is: absent, erratum: E20, name: none}, {is: 0, erratum: E20, name: zero}]
      header/Content-Type: absent
      body: absent

  6.2.13.3.3-11:
    name: SIP MESSAGE
    derives: 5.5.2.7.1-1
    conditions: [MCDATA, MCDATA_FD, PRIVATE-CALL]
    rows:
      header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.fd]: *require-explicit
      header/Accept-Contact[+g.3gpp.mcdata.fd]: *require-explicit
      header/P-Preferred-Service: *service
      header/P-Preferred-Identity:
        any-of:
          - {is: absent, erratum: E21, name: left out}
          - {includes: px_MCData_ID_User_A, erratum: E21, name: as listed}
          - {same-as: header/From, erratum: E32, name: the URI of From}
      body/resource-lists: ignored
      body/mcdata-info: {table: 6.2.13.3.3-12}
      body/signalling:
        table: 5.5.3.13.1-1
        rows:
          disposition-request: {is: FILE DOWNLOAD COMPLETED UPDATE, source: TS 36.579-7 Table 6.2.13.3.2-1}
          mandatory-download: {is: absent, source: TS 36.579-7 Table 6.2.13.3.2-1}
          payload:
            source: TS 36.579-7 Table 6.2.13.3.2-1
            rows:
              content-type: FILEURL
              data: {same-as: "step 4:header/Location", finding: The file URL is not the Location of the upload}
      body/payload: absent

  6.2.13.3.3-12:
    name: MCData-Info
    derives: 5.5.3.2.1-3
    erratum: E7
    rows:
      mcdata-Params/request-type: group-fd
      mcdata-Params/mcdata-request-uri: px_MCData_Group_A_ID
      mcdata-Params/mcdata-calling-user-id: absent
      mcdata-Params/mcdata-client-id:
        any-of:
          - {is: px_MCData_ID_User_A, erratum: E22, name: the user's ID}
          - {is: px_MCData_ID_Client_A, erratum: E22, name: the client's ID}
      mcdata-Params/mcdata-client-id/wrapper: ignored

  6.2.13.3.3-13:
    name: SIP MESSAGE
    derives: 5.5.2.7.2-1
    conditions: [MCDATA, PRIVATE-CALL]
    erratum: E10
    rows:
      header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.fd]: *require-explicit
      header/Accept-Contact[+g.3gpp.mcdata.fd]: *require-explicit
      header/P-Preferred-Service: *service-from-ss
      body/mcdata-info: {table: 6.2.13.3.3-14, stimulus: true}
      body/signalling: {table: 6.2.13.3.3-15, stimulus: true}
      body/payload: {is: absent, stimulus: true}

  6.2.13.3.3-14:
    name: MCData-Info
    derives: 5.5.3.2.2-3
    rows:
      mcdata-Params/request-type: absent
      mcdata-Params/mcdata-request-uri: {is: px_MCData_ID_User_A, stimulus: true}
      mcdata-Params/mcdata-calling-group-id: {is: px_MCData_Group_A_ID, stimulus: true}
      mcdata-Params/mcdata-client-id: absent

  6.2.13.3.3-15:
    name: FD NOTIFICATION
    derives: signalling-protection-from-ss
    stimulus: true
    rows:
      message-type: FD NOTIFICATION
      notification-type: FILE DOWNLOAD DEFERRED
      date-and-time: {is: now, stimulus: false}
      conversation-id: {same-as: step 5}
      message-id: {same-as: step 5}
      application-id: absent

  6.2.13.3.3-16:
    name: SIP MESSAGE
    derives: 5.5.2.7.1-1
    conditions: [MCDATA, MCDATA_FD]
    erratum: E7
    rows:
      header/Accept-Contact[+g.3gpp.mcdata.fd]: *tag-either-spelling
      header/Accept-Contact[+g.3gpp.mcdata.fd]/require: *tag-required
      header/Accept-Contact[+g.3gpp.mcdata.fd]/explicit: *tag-explicit
      header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.fd]: *require-explicit
      header/P-Preferred-Service: *service
      header/P-Asserted-Identity: *identity-from-ue
      header/Content-Type: {one-of: [application/vnd.3gpp.mcdata-signalling, multipart/mixed], erratum: E24}
      body/signalling: {table: 6.2.13.3.3-17}
      body/mcdata-info: absent
      body/payload: absent

  6.2.13.3.3-17:
    name: DEFERRED DATA REQUEST
    derives: signalling-protection
    rows:
      message-type: {is: DEFERRED DATA REQUEST, erratum: E23}

  6.2.13.3.3-18:
    name: SIP MESSAGE
    derives: 5.5.2.7.2-1
    conditions: MCDATA
    rows:
      header/Accept-Contact[+g.3gpp.mcdata.fd]: *tag-either-spelling
      header/Accept-Contact[+g.3gpp.mcdata.fd]/require: *tag-required
      header/Accept-Contact[+g.3gpp.mcdata.fd]/explicit: *tag-explicit
      header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.fd]: *require-explicit
      header/P-Preferred-Service: *service-from-ss
      header/P-Asserted-Identity: *identity-from-ss
      header/Content-Type: {one-of: [application/vnd.3gpp.mcdata-signalling, multipart/mixed], erratum: E24}
      body/signalling: {table: 6.2.13.3.3-19, stimulus: true}
      body/mcdata-info: absent
      body/payload: {is: absent, stimulus: true}

  6.2.13.3.3-19:
    name: DEFERRED DATA RESPONSE
    derives: signalling-protection-from-ss
    stimulus: true
    rows:
      message-type: {is: DEFERRED DATA RESPONSE, erratum: E23}
      number-of-payloads: 1
      secured-payload: absent
      payload:
        rows:
          content-type: FILEURL
          data: px_MCData_FD_FILE_LOC

requirements:
  - {source: TS 24.282 10.2.1.3.2 items 1 to 3, text: The discovery is an FD MESSAGE with its own request type, steps: 2a1}
  - {source: TS 24.282 10.2.1.3.2 item 4, text: A group file's discovery names the group}
  - {source: TS 24.282 10.2.1.3.2 on the answer, text: The answer is accepted and its URI used, steps: [2a4, 3]}
  - {source: TS 24.282 10.2.2.1, text: The upload goes over TLS}
  - {source: TS 24.282 10.2.2.1 items 1 to 4, text: It is a multipart POST to the storage function, steps: 3}
  - source: TS 24.282 10.2.2.1 items 5 and 7
    text: A one-to-one upload has its own request type, and may be protected
    not-shown: The file goes to a group
  - {source: TS 24.282 10.2.2.1 item 6, text: "MCData-Info names the request type, group and user", steps: 3}
  - {source: TS 24.282 10.2.2.1 item 8, text: The file is a part with its size, steps: 3}
  - {source: TS 24.282 10.2.2.1 on 201, text: The file's URL is kept, steps: 5}
  - {source: TS 24.282 10.2.4.2.1 item 1, text: The FD request is an FD MESSAGE, steps: 5}
  - source: TS 24.282 10.2.4.2.1 item 2
    text: A one-to-one request has a resource list
    not-shown: The file goes to a group
  - {source: TS 24.282 10.2.4.2.1 item 4, text: The request holds an FD SIGNALLING PAYLOAD}
  - {source: TS 24.282 12.2.1.2, text: A notification reaches the user, steps: 9}
  - {source: TS 24.282 11.3.2.1, text: The list is asked for with a DEFERRED DATA REQUEST, steps: 11}
  - {source: TS 24.282 11.3.2.2 items 1 and 2, text: The list is answered, steps: 14}
  - {source: TS 24.282 11.3.2.2 items 3 and 4, text: Its URLs are kept and shown, steps: 15}
