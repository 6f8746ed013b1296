# The bodies of the UE's SIP requests in the sign-in, as the official suite implements them.
# Tables with a word for a name are ours.
format: mcverdict-rules/1
document: TS 36.579-1

conditions:
  GROUP_DOCUMENT: {text: The subscription is to the group document (ours)}
  GROUPKEY: {text: The subscription is to the group key}

tables:
  sign-in-body:
    name: The parts that no request of the sign-in has
    shared: true
    basis: suite
    rows:
      signatures: {is: application/vnd.3gpp.mcptt-signed+xml, table: 5.5.13.1-1}
      mcdata-info: absent
      mcptt-info: absent
      poc-settings: absent
      resource-lists: absent
      location-info: absent
      xml: {none-of: [{list: other-mc-bodies}], optional: true}

  register-body:
    name: The body of a REGISTER that authorises the service
    shared: true
    basis: suite
    derives: sign-in-body
    conditions: PROTECTED
    rows:
      self:header/Content-Type: multipart/mixed
      mcdata-info: {table: info-in-register}
      mikey: {table: 5.5.9.1-1}

  publish-body:
    name: The body of the PUBLISH
    shared: true
    basis: suite
    derives: sign-in-body
    rows:
      mcdata-info: {table: info-in-publish}
      poc-settings: {table: 5.5.3.11-1}
      mikey: {table: 5.5.9.1-1, if: &authorises {register:body: absent}}

  subscribe-body:
    name: The body of a SUBSCRIBE
    shared: true
    basis: suite
    derives: sign-in-body
    rows:
      mcptt-info: {table: info-in-subscribe}
      resource-lists:
        - {table: 5.5.3.3.1A-1, when: CONFIG}
        - {table: group-resource-list, when: GROUPCONFIG}
      mikey: {table: 5.5.9.1-1}

  info-in-register:
    name: MCData-Info in a REGISTER
    basis: suite
    source: &mcdata-info TS 36.579-1 Table 5.5.3.2.1-3
    derives: 5.5.3.2.1-3
    rows:
      mcdata-Params/mcdata-access-token:
        - &token
          one-of: [{same-as: "token-response:body/json/access_token"}]
          if-captured: true
          finding: The access token is not the one that the SS issued
        - &wrapped
          optional: true
          rows: {wrapper: mcdataString, encrypted-data: &encrypted {table: 5.5.13.2-1}}

  info-in-publish:
    name: MCData-Info in the PUBLISH
    basis: suite
    source: *mcdata-info
    derives: 5.5.3.2.1-3
    rows:
      mcdata-Params/mcdata-access-token:
        - one-of: [{same-as: "token-response:body/json/access_token"}]
          if: *authorises
          if-captured: true
          finding: The access token is not the one that the SS issued
        - {is: absent, if: &authorised {register:body: present}, finding: The PUBLISH repeats the access token of the REGISTER}
        - *wrapped
      mcdata-Params/mcdata-request-uri:
        - {is: absent, if: *authorises}
        - {is: px_MCData_ID_User_A, if: *authorised}
      mcdata-Params/mcdata-client-id:
        - {
            matches: &client-id "urn:uuid:[a-zA-Z0-9]{8}(-[a-zA-Z0-9]{4}){3}-[a-zA-Z0-9]{12}",
            finding: &no-uuid The client ID is no UUID URN,
          }
        - &same-client {is: px_MCData_ID_Client_A, optional: true}

  info-in-subscribe:
    name: MCPTT-Info in a SUBSCRIBE
    basis: suite
    source: TS 36.579-1 Table 5.5.3.2.1-1
    rows:
      signed: &signed
        is: present
        if: {self:body/signatures: present}
        source: TS 36.579-1 Table 5.5.13.1-1
        finding: No signature refers to the part's Content-ID
      mcptt-Params: [{closed: true}, {in-order: [mcptt-access-token, mcptt-client-id]}]
      mcptt-Params/mcptt-access-token:
        - *token
        - &wrapped-for-mcptt {optional: true, rows: {wrapper: mcpttString, encrypted-data: *encrypted}}
      mcptt-Params/mcptt-client-id:
        - {matches: *client-id, optional: true, finding: *no-uuid}
        - *same-client
        - *wrapped-for-mcptt

  5.5.3.11-1:
    name: PoC settings from the UE
    basis: suite
    rows:
      signed: *signed
      entity: [{count: 1}, {closed: true, optional: true}]
      entity/@id: present
      entity/am-settings/answer-mode: present
      entity/selected-user-profile-index/user-profile-index: 49

  5.5.3.3.1A-1:
    name: Resource list for the configuration documents
    basis: suite
    derives: 5.5.3.3.1-3
    rows:
      list/entry:
        - {count: 3}
        - any-of:
            - {includes: {template: "org.3gpp.mcdata.ue-config/users/{px_MCData_ID_User_A}/"}}
            - {includes: {template: "org.3gpp.mcdata.ue-config/users/{px_MCData_ID_User_A}/{tsc_MCX_UE_ID}/"}}
          finding: The resource list lacks the UE configuration
        - includes: {template: "org.3gpp.mcdata.user-profile/users/{px_MCData_ID_User_A}/"}
          finding: The resource list lacks the user profile
        - includes: org.3gpp.mcdata.service-config/global/service-config.xml
          finding: The resource list lacks the service configuration
      list/entry[2]/encrypted-data: &encrypted-too
        is: present
        if: {"list/entry[1]/encrypted-data": present, "list/entry[2]": present}
        finding: &partly-clear An entry of the resource list is sent in clear
      list/entry[3]/encrypted-data:
        is: present
        if: {"list/entry[1]/encrypted-data": present, "list/entry[3]": present}
        finding: *partly-clear
      list/entry[1]/encrypted-data:
        &first-encrypted-too {is: present, if: {list/entry/encrypted-data: present}, finding: *partly-clear}

  group-resource-list:
    name: Resource list for the group
    basis: suite
    source: TS 36.579-1 Table 5.5.3.3.1-3
    derives: 5.5.3.3.1-3
    rows:
      list/entry:
        - when: GROUP_DOCUMENT
          includes: {template: "org.openmobilealliance.groups/global/byGroupID/{px_MCData_Group_A_ID}"}
          finding: The resource list lacks the group document
        - when: GROUPKEY
          includes:
            template: org.3gpp.MCPTT-GKTP/global/byGroupID/{px_MCData_Group_A_ID}/~~/group/list-service/mgktp:GKTPs?xmlns(mgktp=urn:3gpp:ns:mcpttGKTP:1.0)
          finding: The resource list lacks the group key
      list/entry[2]: {is: absent, unless: GROUP_DOCUMENT}
      list/entry[3]: absent
      list/entry[1]/encrypted-data: *first-encrypted-too
      list/entry[2]/encrypted-data: *encrypted-too

  5.5.9.1-1:
    name: MIKEY-SAKKE message with a CSK from the UE
    basis: suite
    rows:
      i-message:
        rows:
          encoding: base64
          v-flag: 0
          prf: 1
          purpose: CSK
          crypto-sessions: 0
          map-type: 1
          timestamp/type: NTP-UTC
          rand/size: 16
          initiator: {is: px_MCData_ID_User_A, rows: &uri {type: URI}}
          responder:
            - {is: px_MCData_PublicServiceId, rows: *uri}
            - {same-as: "self:request-uri", when: [CONFIG, GROUPCONFIG], rows: *uri}
          initiator-kms: {is: &kms {template: "kms.{px_MCX_DomainName_Organization_A}"}, rows: *uri}
          responder-kms: {is: *kms, rows: *uri}
          sakke:
            rows:
              parameter-set: 1
              id-scheme: 2
              key: {none-of: [not recoverable], finding: The receiver cannot recover the CSK from the SAKKE data}
          eccsi-signature:
            one-of: [{text: valid}, not checked]
            finding: The ECCSI signature does not verify
            rows: {type: ECCSI}
