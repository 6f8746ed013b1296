# The procedures of the sign-in, with the step labels that the official suite gives.
# A request is known by any one of several signs, so that one with a wrong target is still bound, and fails.
format: mcverdict-rules/1
document: TS 36.579-1

procedures:
  5.3.2.3:
    name: User authentication
    steps:
      - optional:
          - id: 1a1
            from: UE
            message: HTTP GET
            table: initial-configuration-request
            known-by: {path: {any-of: [{matches: ".*init.*conf.*"}, {is: px_MCX_InitialConfigServer_UriPath}]}}
          - {id: 1a2, from: SS, message: HTTP 200, answers: 1a1, table: initial-configuration}
      - either:
          - steps:
              - id: 3a1
                from: UE
                message: HTTP GET
                table: authentication-get
                waits-on-user: true
                known-by:
                  {
                    path:
                      {
                        any-of:
                          [{is: /idms/auth}, {path: query/code_challenge, is: present}, {path: query/response_type, is: present}],
                      },
                  }
              - {id: 4a1, from: SS, message: HTTP 200, answers: 3a1}
          - steps:
              - id: 3b1
                from: UE
                message: HTTP POST
                table: authentication-post
                waits-on-user: true
                known-by:
                  {
                    path:
                      {
                        any-of:
                          [
                            {is: /idms/auth},
                            {path: body/form/code_challenge, is: present},
                            {path: body/form/response_type, is: present},
                          ],
                      },
                  }
              - {id: 4b1, from: SS, message: HTTP 200, answers: 3b1}
      - {id: 5, action: Type the user name and the password}
      - id: 6
        from: UE
        message: HTTP POST
        table: credentials
        known-by:
          {path: {any-of: [{is: /idms/userauth}, {path: body/form/password, is: present}, {path: body/form/user, is: present}]}}
      - {id: 7, from: SS, message: HTTP 302, answers: 6, table: redirection}
      - id: 9
        from: UE
        message: HTTP POST
        table: 5.5.4.10.3-1
        known-by:
          {path: {any-of: [{is: /idms/token}, {path: body/form/code_verifier, is: present}, {path: body/form/code, is: present}]}}
      - {id: 10, from: SS, message: HTTP 200, answers: 9, table: token-response}

  # The rest of Table 5.3.2.3.1-1, which test case 5.1 counts as steps of their own.
  5.3.2.3-kms:
    name: Key management authorisation
    steps:
      - id: 11
        from: UE
        message: HTTP POST
        table: kms-request
        conditions: KMSINIT
        known-by: {path: {matches: ".*keymanagement.*init.*|.*/v1/init.*"}}
      - {id: 12, from: SS, message: HTTP 200, answers: 11, table: 5.5.4.10.6-1}
      - id: 13
        from: UE
        message: HTTP POST
        table: kms-request
        conditions: KMSKEY
        known-by: {path: {matches: ".*keyprov.*|.*keymanagement(?!.*init).*"}}
      - {id: 14, from: SS, message: HTTP 200, answers: 13, table: 5.5.4.10.8-1}

  5.3.2.4:
    name: SIP registration
    steps:
      - id: 1
        from: UE
        message: SIP REGISTER
        table: 5.5.2.13-1
        conditions: SIP_REGISTER_INITIAL
        waits-on-user: true
        known-by: {header/Security-Verify: {any-of: [{is: absent}, {path: header/Authorization/response/check, is: absent}]}}
      - {id: 2, from: SS, message: SIP 401, answers: 1, table: register-challenge}
      # The suite calls it 3a1 where it has a body, and so authorises the service, and otherwise 3b1.
      - {id: 3, from: UE, message: SIP REGISTER, table: second-register, waits-on-user: true, known-by: {method: REGISTER}}
      - {id: 4, from: SS, message: SIP 200, answers: 3, table: 5.5.2.17.1.2-1}

  5.3.2.5:
    name: Publication of the service settings
    steps:
      # The suite calls it 1a1 after a REGISTER that authorised the service, and otherwise 1b1.
      - id: 1
        from: UE
        message: SIP PUBLISH
        table: 5.5.2.11-1
        conditions: PROTECTED
        known-by: {header/Event: {any-of: [{is: poc-settings}, {path: body/poc-settings, is: present}]}}
      - {id: 2, from: SS, message: SIP 200, answers: 1, table: 5.5.2.17.1.2-1}

  5.3.2.6:
    name: Configuration management subscription
    steps:
      - id: 1
        from: UE
        message: SIP SUBSCRIBE
        dialog: cms
        table: 5.5.2.14-1
        conditions: [CONFIG, PROTECTED]
        known-by:
          body/resource-lists/list/entry:
            any-of:
              - {path: request-uri, matches: "sips?:cms\\..*"}
              - {matches: ".*(ue-config|user-profile|service-config).*"}
      - {id: 2, from: SS, message: SIP 200, answers: 1, table: 5.5.2.17.1.2-1}
      - parallel:
          - steps:
              - {
                  id: 3,
                  from: SS,
                  message: SIP NOTIFY,
                  dialog: cms,
                  table: 5.5.2.8-1,
                  known-by: &xcap-diff {header/Event: xcap-diff},
                }
              - {id: 4, from: UE, message: SIP 200, answers: 3, table: 5.5.2.17.1.1-1}
          - steps:
              - {
                  id: 5,
                  from: UE,
                  message: HTTP GET,
                  table: document-request,
                  conditions: UECONFIG,
                  known-by: {path: {matches: ".*mc[a-z]+.?ue-config.*"}},
                }
              - {id: 6, from: SS, message: HTTP 200, answers: 5}
          - steps:
              - {
                  id: 7,
                  from: UE,
                  message: HTTP GET,
                  table: document-request,
                  conditions: UEUSERPROF,
                  known-by: {path: {matches: ".*user-profile.*"}},
                }
              - {id: 8, from: SS, message: HTTP 200, answers: 7}
          - steps:
              - {
                  id: 9,
                  from: UE,
                  message: HTTP GET,
                  table: document-request,
                  conditions: UESERVCONFIG,
                  known-by: {path: {matches: ".*service-config.*"}},
                }
              - {id: 10, from: SS, message: HTTP 200, answers: 9}

  # One subscription may serve both the group document and the group key. Otherwise each has its own, in either
  # order (the suite's 1b1, 1c1 and 1c3, and 2a1 of Table 5.3.2.7.1-2), and the key's may be left out.
  5.3.2.7:
    name: Group management subscription
    steps:
      - either:
          - steps:
              - id: 1a1
                from: UE
                message: SIP SUBSCRIBE
                dialog: gms
                table: 5.5.2.14-1
                conditions: [GROUPCONFIG, GROUP_DOCUMENT, GROUPKEY, PROTECTED]
                known-by:
                  request-uri: &gms
                    any-of:
                      - {matches: ".*[:.]gms\\..*"}
                      - {path: body/resource-lists/list/entry, matches: ".*byGroupID.*"}
                  body/resource-lists/list/entry[2]: present
              - {id: 1a2, from: SS, message: SIP 200, answers: 1a1, table: 5.5.2.17.1.2-1}
              - parallel:
                  - steps:
                      - {id: 3a, from: SS, message: SIP NOTIFY, dialog: gms, table: 5.5.2.8-1, known-by: *xcap-diff}
                      - {id: 4a, from: UE, message: SIP 200, answers: 3a, table: 5.5.2.17.1.1-1}
                      - {id: 7a1, from: SS, message: SIP NOTIFY, dialog: gms, table: 5.5.2.8-1, known-by: *xcap-diff}
                      - {id: 7a2, from: UE, message: SIP 200, answers: 7a1, table: 5.5.2.17.1.1-1}
                  - steps:
                      - {
                          id: 5a,
                          from: UE,
                          message: HTTP GET,
                          table: document-request,
                          conditions: GROUPCONFIG,
                          known-by: &group-document {path: {matches: ".*(openmobilealliance|byGroupID).*"}},
                        }
                      - {id: 6a, from: SS, message: HTTP 200, answers: 5a}
          - steps:
              - parallel:
                  - steps:
                      - id: 1b1
                        from: UE
                        message: SIP SUBSCRIBE
                        dialog: gms-document
                        table: 5.5.2.14-1
                        conditions: [GROUPCONFIG, GROUP_DOCUMENT, PROTECTED]
                        known-by:
                          request-uri: *gms
                          body/resource-lists/list/entry: {matches: "(?!.*GKTP).*", optional: true}
                          body/resource-lists/list/entry[2]: absent
                      - {id: 1b2, from: SS, message: SIP 200, answers: 1b1, table: 5.5.2.17.1.2-1}
                      - parallel:
                          - steps:
                              - {
                                  id: 3b,
                                  from: SS,
                                  message: SIP NOTIFY,
                                  dialog: gms-document,
                                  table: 5.5.2.8-1,
                                  known-by: *xcap-diff,
                                }
                              - {id: 4b, from: UE, message: SIP 200, answers: 3b, table: 5.5.2.17.1.1-1}
                          - steps:
                              - {
                                  id: 5b,
                                  from: UE,
                                  message: HTTP GET,
                                  table: document-request,
                                  conditions: GROUPCONFIG,
                                  known-by: *group-document,
                                }
                              - {id: 6b, from: SS, message: HTTP 200, answers: 5b}
                  - steps:
                      - optional:
                          - id: 1c1
                            from: UE
                            message: SIP SUBSCRIBE
                            dialog: gms-key
                            table: 5.5.2.14-1
                            conditions: [GROUPCONFIG, GROUPKEY, PROTECTED]
                            known-by: {request-uri: *gms, body/resource-lists/list/entry: {matches: ".*GKTP.*"}}
                          - {id: 1c2, from: SS, message: SIP 200, answers: 1c1, table: 5.5.2.17.1.2-1}
                          - {id: 7c1, from: SS, message: SIP NOTIFY, dialog: gms-key, table: 5.5.2.8-1, known-by: *xcap-diff}
                          - {id: 7c2, from: UE, message: SIP 200, answers: 7c1, table: 5.5.2.17.1.1-1}
