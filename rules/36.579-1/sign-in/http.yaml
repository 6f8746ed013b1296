# The HTTP messages of the sign-in, as the official suite implements them. Tables with a word for a name are ours:
# each holds the rows of the GET or POST table under one of its conditions.
format: mcverdict-rules/1
document: TS 36.579-1

conditions:
  KMSINIT: {text: The request for the KMS's certificate}
  KMSKEY: {text: The request for the user's keys}
  UECONFIG: {text: The request for the UE configuration}
  UEUSERPROF: {text: The request for the user profile}
  UESERVCONFIG: {text: The request for the service configuration}

tables:
  sign-in-request:
    name: An HTTP request before the UE has a token
    shared: true
    basis: suite
    rows:
      header/Cache-Control: {is: no-cache, optional: true}
      header/Authorization: absent

  request-with-token:
    name: An HTTP request after the login
    shared: true
    basis: suite
    derives: sign-in-request
    rows:
      header/Authorization: {is: Bearer, finding: The request has no bearer token in Authorization}
      header/Authorization/token:
        one-of: [{same-as: "token-response:body/json/access_token"}]
        if-captured: true
        finding: The bearer token is not the access token that the SS issued

  without-body:
    name: An HTTP GET
    shared: true
    basis: suite
    rows:
      header/Content-Type: absent
      body: absent

  initial-configuration-request:
    name: GET of the initial UE configuration
    basis: suite
    source: &get TS 36.579-1 Table 5.5.4.2-1
    derives: [sign-in-request, without-body]
    rows:
      path: px_MCX_InitialConfigServer_UriPath

  # The rows of the UE's requests have the suite's addresses, so another one here changes the test.
  initial-configuration:
    name: The initial UE configuration
    basis: suite
    source: TS 36.579-1 Table 5.3.2.3.1-1 step 1a2
    stimulus: true
    rows:
      body/xml/mcptt-UE-initial-configuration/on-network:
        rows:
          App-Server-Info/idms-auth-endpoint: {matches: "(.*://[^/]*)?/idms/auth", optional: true}
          App-Server-Info/idms-token-endpoint: {matches: "(.*://[^/]*)?/idms/token", optional: true}
          App-Server-Info/kms: {is: {template: "kms.{px_MCX_DomainName_Organization_A}"}, optional: true}
          App-Server-Info/cms: {is: {template: "cms.{px_MCX_DomainName_Organization_A}"}, optional: true}
          GMS-URI: {matches: "(sip:)?subscription-proxy\\.gms\\..*", optional: true}
          CMS-XCAP-root-URI: {starts-with: {template: "http://xcap.cms.{px_MCX_DomainName_Organization_A}"}, optional: true}
          GMS-XCAP-root-URI: {starts-with: {template: "http://xcap.gms.{px_MCX_DomainName_Organization_A}"}, optional: true}

  authentication-get:
    name: The authentication request as a GET
    basis: suite
    source: *get
    derives: [sign-in-request, without-body]
    rows:
      path: /idms/auth
      header/Content-Type: {is: &form application/x-www-form-urlencoded, optional: true}
      query: {table: 5.5.4.10.1-1}

  authentication-post:
    name: The authentication request as a POST
    basis: suite
    source: &post TS 36.579-1 Table 5.5.4.3-1
    derives: sign-in-request
    rows:
      path: /idms/auth
      header/Content-Type: *form
      body/form: {table: 5.5.4.10.1-1}

  5.5.4.10.1-1:
    name: Authentication request
    basis: suite
    rows:
      response_type: code
      client_id: px_MCX_OAuth_ClientId_A
      redirect_uri: px_MCX_OAuth_RedirectURI_A
      state: present
      acr_values: "3gpp:acr:password"
      code_challenge: present
      code_challenge_method: S256
      scope/item:
        - {includes: openid, finding: &scope The scope lacks a value}
        - {includes: "3gpp:mc:data_service", finding: *scope}
        - {includes: "3gpp:mc:data_key_management_service", finding: *scope}
        - {includes: "3gpp:mc:data_config_management_service", finding: *scope}
        - {includes: "3gpp:mc:data_group_management_service", finding: *scope}

  credentials:
    name: The user's name and password
    basis: suite
    source: *post
    derives: sign-in-request
    rows:
      path: /idms/userauth
      header/Content-Type: *form
      body/form: {closed: true}
      body/form/user: px_MCX_User_A_username
      body/form/password: [present, px_MCX_User_A_password]

  redirection:
    name: The 302 with the authorisation code
    basis: suite
    source: TS 36.579-1 Table 5.3.2.3.1-1 step 7
    stimulus: true
    rows:
      redirect/code: present
      redirect/state: {one-of: [{same-as: "step ./3a1:query/state"}, {same-as: "step ./3b1:body/form/state"}], optional: true}

  5.5.4.10.3-1:
    name: Token request
    basis: suite
    derives: sign-in-request
    rows:
      path: /idms/token
      header/Content-Type: *form
      body/form: {closed: true}
      body/form/grant_type: authorization_code
      body/form/client_id: px_MCX_OAuth_ClientId_A
      body/form/redirect_uri: px_MCX_OAuth_RedirectURI_A
      body/form/code_verifier: present
      body/form/code_verifier/length:
        - {at-least: 43, finding: The code_verifier is too short}
        - {at-most: 128, finding: The code_verifier is too long}
      body/form/code: {same-as: "step ./7:redirect/code", finding: The code is not the one of the 302}
      body/form/code_verifier/s256:
        - same-as: step ./3a1:query/code_challenge
          if: {step ./3b1: absent}
          clause: RFC 7636 4.6
          finding: &pkce The code_verifier does not hash to the code_challenge (PKCE)
        - same-as: step ./3b1:body/form/code_challenge
          if: {step ./3b1: present}
          clause: RFC 7636 4.6
          finding: *pkce

  token-response:
    name: The tokens
    basis: suite
    source: TS 36.579-1 Table 5.3.2.3.1-1 step 10
    stimulus: true
    rows:
      body/json/access_token: present
      body/json/access_token/mcdata_id: {is: px_MCData_ID_User_A, optional: true}

  kms-request:
    name: A request to the KMS
    basis: suite
    source: *post
    derives: request-with-token
    rows:
      target:
        - when: KMSINIT
          one-of:
            - {template: "https://kms.{px_MCX_DomainName_Organization_A}/keymanagement/identity/v1/init"}
            - {template: "http://kms.{px_MCX_DomainName_Organization_A}/keymanagement/identity/v1/init"}
        - when: KMSKEY
          one-of:
            - {template: "https://kms.{px_MCX_DomainName_Organization_A}/keymanagement/identity/v1/keyprov"}
            - {template: "http://kms.{px_MCX_DomainName_Organization_A}/keymanagement/identity/v1/keyprov"}
      body/xml/SignedKmsRequest:
        is: present
        if: {pixit/pc_MCX_KMS_RequestSecurity: true}
        finding: The request is not signed, though the PICS declares KMS request security
      # A UE that signs its request shows that it uses request security, unless the PICS denies that.
      body/xml:
        table: 5.5.4.10.9-1
        is: application/xml
        if: {pixit/pc_MCX_KMS_RequestSecurity: {is: true, optional: true}, body/xml/SignedKmsRequest: present}

  5.5.4.10.9-1:
    name: Signed KMS request
    basis: suite
    rows:
      SignedKmsRequest/KmsRequest:
        closed: true
        rows:
          "@Id": present
          "@Version": 1.1.0
          UserUri: px_MCData_ID_User_A
          KmsUri: {is: {template: "kms.{px_MCX_DomainName_Organization_A}"}}
          Time: present
          ClientReqUrl: {same-as: "self:target"}
          ClientId: ignored
          DeviceId: ignored
      signature:
        finding: The KMS request has no signature
        rows:
          signed-element: {is: KmsRequest, finding: The signature does not refer to the Id of the KmsRequest}
          canonicalization: http://www.w3.org/TR/2001/REC-xml-c14n-20010315
          signature-method: http://www.w3.org/2001/04/xmldsig-more#hmac-sha256
          digest-check: {is: matches, if: {signed-element: KmsRequest}, finding: The signed digest does not match the KmsRequest}
      namespace: {is: "urn:3gpp:ns:mcsecKMSInterface:1.0", if: {signature: present}}

  5.5.4.10.6-1:
    name: The KMS's certificate
    basis: suite
    stimulus: true
    rows:
      body/xml/SignedKmsResponse/KmsResponse:
        optional: true
        rows:
          UserUri: px_MCData_ID_User_A
          KmsUri: {is: {template: "kms.{px_MCX_DomainName_Organization_A}"}}
          KmsMessage/KmsInit/KmsCertificate: {rows: {PubEncKey: present, PubAuthKey: present}}

  5.5.4.10.8-1:
    name: The user's keys
    basis: suite
    stimulus: true
    rows:
      body/xml/SignedKmsResponse/KmsResponse:
        optional: true
        rows:
          KmsMessage/KmsKeyProv/KmsKeySet/UserUri: px_MCData_ID_User_A

  # `path` is percent-decoded, so a UE may escape the colons and the @ of an identity.
  document-request:
    name: GET of a configuration or group document
    basis: suite
    source: *get
    derives: [request-with-token, without-body]
    rows:
      target:
        - starts-with: {template: "http://xcap.cms.{px_MCX_DomainName_Organization_A}/"}
          finding: The target is not an absolute URL under the CMS's XCAP root
        - when: GROUPCONFIG
          starts-with: {template: "http://xcap.gms.{px_MCX_DomainName_Organization_A}/"}
          finding: The target is not an absolute URL under the GMS's XCAP root
      query: absent
      path:
        - when: UECONFIG
          matches: "/org\\.3gpp\\.mcdata\\.ue-config/users/[^/]+/urn:gsma:imei:\\d{8}-\\d{6}-0/mcdataue-configuration\\.xml"
          finding: &other-document The request names another document
        - when: UECONFIG
          is: {template: "/org.3gpp.mcdata.ue-config/users/{px_MCData_ID_User_A}/{tsc_MCX_UE_ID}/mcdataue-configuration.xml"}
          finding: *other-document
        - when: UEUSERPROF
          is: {template: "/org.3gpp.mcdata.user-profile/users/{px_MCData_ID_User_A}/mcdatauser-profile-49.xml"}
          finding: *other-document
        - {when: UESERVCONFIG, is: /org.3gpp.mcdata.service-config/global/service-config.xml, finding: *other-document}
        - when: GROUPCONFIG
          is: {template: "/org.openmobilealliance.groups/global/byGroupID/{px_MCData_Group_A_ID}"}
          finding: *other-document
