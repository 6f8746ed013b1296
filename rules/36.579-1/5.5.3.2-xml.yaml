# The default tables of the XML bodies, as the official suite implements them.
format: mcverdict-rules/1
document: TS 36.579-1

lists:
  mcdata-params-order:
    - mcdata-access-token
    - request-type
    - mcdata-request-uri
    - mcdata-calling-user-id
    - mcdata-called-party-id
    - mcdata-calling-group-id
    - alert-ind
    - originated-by
    - mcdata-client-id
    - mcdata-controller-psi
    - gw-mcdata-usage
    - anyExt

tables:
  # The encryption rows come second, so that they outlast an "absent" which a test case's table replaces.
  5.5.3.2.1-3:
    name: MCData-Info from the UE
    basis: suite
    derives: [mcdata-params-from-ue, addressee, 5.5.3.2.1-3A]
    rows:
      signed: &signed
        is: present
        when: PROTECTED
        if: {self:body/signatures: present}
        source: TS 36.579-1 Table 5.5.13.1-1
        finding: No signature refers to the part's Content-ID

  mcdata-params-from-ue:
    name: The elements of a UE's MCData-Info
    shared: true
    basis: suite
    rows:
      mcdata-Params:
        - {closed: true, optional: true}
        - {in-order: [{list: mcdata-params-order}], optional: true}
      mcdata-Params/request-type: absent
      mcdata-Params/mcdata-request-uri: absent
      mcdata-Params/mcdata-calling-user-id: absent
      mcdata-Params/mcdata-calling-group-id: absent
      mcdata-Params/mcdata-client-id: absent
      mcdata-Params/mcdata-controller-psi: absent
      mcdata-Params/anyExt: {closed: true, optional: true}

  # An INVITE sets SDS_SESSION, and is then for a group's session unless other conditions say otherwise.
  addressee:
    name: The request type and the addressee of a UE's request
    shared: true
    basis: suite
    rows:
      mcdata-Params:
        - when: [MCD_grp, SDS_SESSION]
          unless: MCD_1to1
          optional: true
          rows:
            request-type:
              - group-sds
              - {is: group-sds-session, when: SDS_SESSION, unless: [STANDALONE_SDS, MCDATA_FD]}
              - {is: group-fd, when: MCDATA_FD}
            mcdata-request-uri: px_MCData_Group_A_ID
            mcdata-client-id: px_MCData_ID_Client_A
        - when: MCD_1to1
          optional: true
          rows:
            request-type:
              - one-to-one-sds
              - {is: one-to-one-sds-session, when: SDS_SESSION, unless: [STANDALONE_SDS, MCDATA_FD]}
              - {is: one-to-one-fd, when: MCDATA_FD}

  5.5.3.2.1-3A:
    name: The wrapping and encryption of a UE's MCData-Info
    basis: suite
    rows:
      mcdata-Params/mcdata-request-uri: &identity
        optional: true
        rows:
          wrapper: mcdataURI
          encrypted-data: &encrypted
            - {table: 5.5.13.2-1, optional: true}
            - {table: 5.5.13.2-1, when: PROTECTED}
      mcdata-Params/mcdata-calling-user-id: *identity
      mcdata-Params/mcdata-calling-group-id: *identity
      mcdata-Params/mcdata-client-id: {optional: true, rows: {wrapper: mcdataString, encrypted-data: *encrypted}}
      mcdata-Params/mcdata-controller-psi: *identity

  notification-info:
    name: MCData-Info in a UE's notification
    basis: suite
    source: TS 36.579-1 Table 5.5.3.2.1-3
    derives: 5.5.3.2.1-3
    rows:
      mcdata-Params/request-type: absent
      mcdata-Params/mcdata-request-uri: absent
      mcdata-Params/mcdata-client-id: absent
      mcdata-Params/mcdata-calling-group-id: {is: px_MCData_Group_A_ID, when: MCD_grp, clause: TS 24.282 12.2.1.1 item 5}
      mcdata-Params/mcdata-controller-psi:
        - same-as: peer-info
          optional: true
          if: {peer-info:body/mcdata-info/mcdata-Params/mcdata-controller-psi: present}
          erratum: E36
          basis: core
          source: TS 24.282 12.2.1.1 item 4
        - is: absent
          if: {peer-info:body/mcdata-info/mcdata-Params/mcdata-controller-psi: absent}
          erratum: E36
          finding: The notification names a controller, and the SS named none

  5.5.3.2.2-3:
    name: MCData-Info from the SS
    basis: suite
    derives: 5.5.3.2.2-3A
    rows:
      signed: {is: present, when: PROTECTED, if: {self:body/signatures: present}, source: TS 36.579-1 Table 5.5.13.1-2}
      mcdata-Params: present
      # The official suite sends a request type only to a group.
      mcdata-Params/request-type:
        - {is: group-sds, when: MCD_grp, unless: [SDS_SESSION, MCDATA_FD]}
        - is: group-sds-session
          when: SDS_SESSION
          unless: [MCD_1to1, STANDALONE_SDS, MCDATA_FD]
          basis: recalled
          source: Recalled default
        - {is: group-fd, when: MCDATA_FD, unless: MCD_1to1, basis: impl, source: MCData servers}
      mcdata-Params/mcdata-request-uri: px_MCData_ID_User_A
      # The UE addresses a notification by SIP with these two.
      mcdata-Params/mcdata-calling-user-id:
        - px_MCData_ID_User_B
        - {is: px_MCData_ID_User_B, when: [MCD_grp, MCD_1to1], unless: [SDS_SESSION, MCDATA_FD], stimulus: true}
        - {is: px_MCData_ID_User_B, when: [STANDALONE_SDS, MCDATA_FD], stimulus: true}
      mcdata-Params/mcdata-calling-group-id:
        - {is: px_MCData_Group_A_ID, when: MCD_grp, stimulus: true}
        - {is: absent, when: MCD_1to1, stimulus: true}

  notification-info-from-ss:
    name: MCData-Info in the SS's notification
    basis: suite
    source: TS 36.579-1 Table 5.5.3.2.2-3
    derives: 5.5.3.2.2-3
    rows:
      mcdata-Params/request-type: ignored
      mcdata-Params/mcdata-calling-user-id: px_MCData_ID_User_B

  5.5.3.2.2-3A:
    name: The encryption of the SS's MCData-Info
    basis: suite
    rows:
      mcdata-Params/mcdata-request-uri: &identity-from-ss
        optional: true
        rows:
          encrypted-data:
            - {table: 5.5.13.2-2, optional: true}
            - {table: 5.5.13.2-2, when: PROTECTED}
      mcdata-Params/mcdata-calling-user-id: *identity-from-ss
      mcdata-Params/mcdata-calling-group-id: *identity-from-ss

  5.5.3.3.1-3:
    name: Resource list from the UE
    basis: suite
    rows:
      signed: *signed
      list: [{count: 1}, {closed: true, optional: true}]
      list/@name: absent
      list/entry:
        - {is: px_MCData_ID_User_B, clause: TS 24.282 12.2.1.1 item 3, finding: The resource list names another user}
        - {count: 1, optional: true}
      list/entry/display-name: absent
      # Any one of three things may be encrypted: the content of the root, that of the list, or the entry's URI.
      encrypted-data: {table: 5.5.13.2-1, optional: true}
      list/encrypted-data: {table: 5.5.13.2-1, optional: true}
      list/entry/encrypted-data:
        - {table: 5.5.13.2-1, optional: true}
        - table: 5.5.13.2-1
          when: PROTECTED
          if: {encrypted-data: absent, list/encrypted-data: absent}
          finding: The resource list is sent in clear
