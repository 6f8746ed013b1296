# File distribution over HTTP. The rows are those of the core text that 6.2.13 quotes, without what only the tables of
# 6.2.13 ask for. The names and labels are ours.
format: mcverdict-rules/1
document: TS 36.579-1

procedures:
  storage-discovery:
    name: The UE asks for the media storage function
    steps:
      - id: 1
        text: asks for the storage function
        from: UE
        message: SIP MESSAGE
        table: discovery-request
        known-by: {body/mcdata-info/mcdata-Params/request-type: msf-disc-req}
      - {id: 2, from: SS, message: SIP 2xx, answers: 1, table: 5.5.2.17.1.2-1}
      - {
          id: 3,
          text: names the storage function,
          from: SS,
          message: SIP MESSAGE,
          table: discovery-answer,
          known-by: {body/signalling: absent},
        }
      - {id: 4, from: UE, message: SIP 200, answers: 3, table: 5.5.2.17.1.1-1, conditions: MESSAGE-RSP}
    recognise:
      signs:
        - {name: a storage discovery, if: {step ./1:body/mcdata-info/mcdata-Params/request-type: msf-disc-req}}

  file-from-ue:
    name: The UE uploads a file, and sends its URL
    steps:
      - {id: TP2-upload, text: uploads the file, from: UE, message: HTTP POST, table: upload}
      - {id: TP2-stored, from: SS, message: HTTP 201, answers: TP2-upload, table: upload-accepted}
      - id: TP2-request
        text: sends the file's URL
        procedure: 5.3C.1
        with: {2: {table: file-url-from-ue, known-by: &fd-request {body/signalling/message-type: FD SIGNALLING PAYLOAD}}}
    recognise:
      signs:
        - {name: an upload, if: {step TP2-upload:uri: present, step TP2-upload:body/mcdata-info: present}}
        - {name: a file distribution, if: {step TP2-request:body/signalling/message-type: FD SIGNALLING PAYLOAD}}
      other-services:
        - {name: a file for a group, when: MCD_1to1, if: {step TP2-request:body/mcdata-info/mcdata-Params/request-type: group-fd}}
        - {
            name: a file for one user,
            when: MCD_grp,
            if: {step TP2-request:body/mcdata-info/mcdata-Params/request-type: one-to-one-fd},
          }
        - name: an upload for a group
          when: MCD_1to1
          if: {step TP2-upload:body/mcdata-info/mcdata-Params/request-type: group-fd, step TP2-request: absent}
        - name: an upload for one user
          when: MCD_grp
          if: {step TP2-upload:body/mcdata-info/mcdata-Params/request-type: one-to-one-fd, step TP2-request: absent}
        - name: a file distribution without mandatory download
          if: {step TP2-request:body/signalling: present, step TP2-request:body/signalling/mandatory-download: absent}

  file-url-to-ue:
    name: The UE receives the URL of a file
    steps:
      - {procedure: 5.3.33, with: {2: {table: file-url-from-ss, known-by: *fd-request}}}
    recognise:
      signs:
        - {name: a file's URL sent to the UE, if: {step ./2:body/signalling/message-type: FD SIGNALLING PAYLOAD}}
      other-services:
        - {name: a file from a group, when: MCD_1to1, if: {step ./2:body/mcdata-info/mcdata-Params/request-type: group-fd}}
        - {name: a file from one user, when: MCD_grp, if: {step ./2:body/mcdata-info/mcdata-Params/request-type: one-to-one-fd}}
        - {name: a file distribution without mandatory download, if: {step ./2:body/signalling/mandatory-download: absent}}

  file-download:
    name: The UE downloads a file
    steps:
      - {id: 1, text: downloads the file, from: UE, message: HTTP GET, table: download, known-by: {download: present}}
      - {id: 2, from: SS, message: HTTP 2xx, answers: 1}

tables:
  discovery-request:
    name: SIP MESSAGE that asks for the storage function
    rebuilt: true
    derives: 5.5.2.7.1-1
    source: TS 24.282 10.2.1.3.2
    rows:
      header/Content-Type: {one-of: [application/vnd.3gpp.mcdata-info+xml, multipart/mixed]}
      body/resource-lists: {is: absent, basis: suite, source: TS 36.579-1 Table 5.5.2.7.1-1}
      body/mcdata-info: {table: discovery-info}

  discovery-info:
    name: MCData-Info that asks for the storage function
    rebuilt: true
    derives: 5.5.3.2.1-3
    source: TS 24.282 10.2.1.3.2 item 3
    rows:
      mcdata-Params/request-type: msf-disc-req
      mcdata-Params/mcdata-request-uri: &not-asked-for {is: absent, basis: suite, source: TS 36.579-1 Table 5.5.3.2.1-3}
      mcdata-Params/mcdata-client-id: *not-asked-for
      # The table of 6.2.13 has the calling user in place of the group, and these test cases may have it too.
      mcdata-Params/mcdata-calling-user-id:
        {one-of: [px_MCData_ID_Client_A, px_MCData_ID_User_A], optional: true, source: TS 36.579-7 Table 6.2.13.3.3-2}
      mcdata-Params/mcdata-calling-user-id/wrapper: ignored
      mcdata-Params/mcdata-calling-group-id:
        - {is: px_MCData_Group_A_ID, when: MCD_grp, optional: true, source: &group-item TS 24.282 10.2.1.3.2 item 4}
        - {is: present, when: MCD_grp, if: {mcdata-Params/mcdata-calling-user-id: absent}, source: *group-item}

  discovery-answer:
    name: SIP MESSAGE that names the storage function
    rebuilt: true
    derives: 5.5.2.7.2-1
    source: TS 24.282 10.2.1.3.2
    stimulus: true
    rows:
      body/mcdata-info/mcdata-Params/request-type: {one-of: [msf-disc-res, msf-disc-req]}
      body/mcdata-info/mcdata-Params/mcdata-controller-psi: px_MCData_MSF

  upload:
    name: HTTP POST with the file
    rebuilt: true
    source: TS 24.282 10.2.2.1
    rows:
      transport: {is: TLS, finding: The upload is sent without TLS}
      uri: {is: px_MCData_MSF, source: TS 24.282 10.2.2.1 item 2}
      header/Host:
        source: TS 24.282 10.2.2.1 item 3
        any-of: [{is: px_MCData_MSF_Hostname}, {path: header/Host/host, is: px_MCData_MSF_Hostname}]
      header/Authorization: &bearer
        is: Bearer
        rows:
          token: [present, {includes: {same-as: "token-response:body/json/access_token"}, if-captured: true}]
      header/Content-Type: {is: multipart/mixed, source: TS 24.282 10.2.2.1 item 4}
      body/mcdata-info: {table: upload-info}
      body/octet-stream:
        source: &file-item TS 24.282 10.2.2.1 item 8
        if: {body/payload: absent}
        rows: {header/Content-Length: {same-as: size}}
      # Only a file for one user may be protected end to end.
      body/payload: {is: absent, when: MCD_grp, source: *file-item}

  upload-info:
    name: MCData-Info of an upload
    rebuilt: true
    derives: 5.5.3.2.1-3
    source: TS 24.282 10.2.2.1 items 5 and 6
    rows:
      mcdata-Params/mcdata-calling-user-id: px_MCData_ID_User_A
      mcdata-Params/mcdata-client-id: {is: px_MCData_ID_Client_A, when: MCD_grp, optional: true}

  upload-accepted:
    name: HTTP 201 (Created)
    rebuilt: true
    rows:
      header/Location: {is: present, stimulus: true, source: TS 24.282 10.2.2.1}

  file-url-from-ue:
    name: SIP MESSAGE with the URL of the UE's file
    rebuilt: true
    derives: 5.5.2.7.1-1
    basis: purpose
    source: The test purpose
    rows:
      body/mcdata-info: {table: 5.5.3.2.1-3, basis: suite, source: TS 36.579-1 Table 5.5.2.7.1-1}
      body/signalling:
        table: fd-request-from-ue
        rows:
          mandatory-download: MANDATORY DOWNLOAD
          payload:
            count: 1
            rows:
              content-type: FILEURL
              data: {same-as: "step TP2-stored:header/Location", finding: The file URL is not the Location of the upload}

  file-url-from-ss:
    name: SIP MESSAGE with the URL of the SS's file
    rebuilt: true
    derives: 5.5.2.7.2-1
    basis: purpose
    source: The test purpose
    stimulus: true
    rows:
      body/mcdata-info: {table: 5.5.3.2.2-3}
      body/signalling:
        table: fd-request-from-ss
        rows:
          mandatory-download: MANDATORY DOWNLOAD
          payload: {count: 1, rows: {content-type: FILEURL}}

  download:
    name: HTTP GET of the file
    rebuilt: true
    basis: impl
    source: MCData clients
    rows:
      uri:
        same-as: peer-signalling:body/signalling/payload/data
        basis: purpose
        source: The test purpose
        finding: The GET asks for another URL than the file's
      header/Authorization: *bearer
