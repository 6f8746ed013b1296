# The parameters that only the sign-in uses. The names that begin with tsc_ are ours.
format: mcverdict-rules/1

parameters:
  px_MCX_DomainName_Organization_A:
    text: Domain of the organisation's MC servers
    example: example.org
    stated-at:
      - {from: SS, path: body/xml/mcptt-UE-initial-configuration/@domain}
      - {from: SS, path: body/xml/SignedKmsResponse/KmsResponse/KmsUri, extract: &kms "kms\\.(.+)"}
      - {from: SS, path: body/xml/KmsResponse/KmsUri, extract: *kms}
  px_MCX_SIP_HomeDomain_A:
    text: Home domain of the SIP subscriber
    example: ims.example.org
    stated-at:
      - {from: SS, path: header/WWW-Authenticate/realm, if: {header/CSeq/method: REGISTER}}
  px_MCX_OAuth_ClientId_A:
    text: OAuth client ID of the UE's application
    example: mcdata-client
    lab-only: true
    stated-at:
      - {from: SS, path: body/json/access_token/client_id}
      - {from: SS, path: body/json/id_token/aud}
  px_MCX_OAuth_RedirectURI_A:
    text: OAuth redirect URI of the UE's application
    example: https://client.example.org/callback
    stated-at:
      - {from: SS, path: redirect, if: {redirect/code: present}}
  tsc_MCX_UE_ID:
    text: The UE's IMEI, as a urn:gsma:imei
    example: urn:gsma:imei:00101000-123456-0
    lab-only: true
    stated-at:
      - {from: SS, path: "body/xcap-diff/document/@sel", extract: "org\\.3gpp\\.mcdata\\.ue-config/users/[^/]+/([^/]+)/[^/]+"}
  # As with the client ID, the UE chooses it. Its first use binds all later ones, and vouches for nothing else.
  tsc_MCX_CSK_ID:
    text: ID of the CSK that the UE gave the MCData server
    optional: true
    stated-at:
      - from: UE
        path: body/mikey/i-message/key-id
        if: {method: {one-of: [REGISTER, PUBLISH]}, body/mcdata-info: present}

  # No message of the SS holds these.
  px_MCX_InitialConfigServer_UriPath:
    {text: Path of the initial UE configuration, example: /cms/initial-ue-config, lab-only: true}
  px_MCX_SIP_PrivateUserId_A: {text: Private identity of the SIP subscriber, example: private@ims.example.org, lab-only: true}
  px_MCX_SIP_RegistrationWithTemporaryIdentities:
    {text: Whether the UE registers with identities made from the IMSI, kind: boolean, lab-only: true}
  px_MCX_User_A_username: {text: User name for the login, example: user-a, lab-only: true}
  px_MCX_User_A_password: {text: Password for the login, kind: secret, lab-only: true}
  pc_MCX_KMS_RequestSecurity: {text: Whether the UE signs its KMS requests, kind: boolean, lab-only: true}
  pc_MCData_SDS: {text: Whether the UE supports the short data service, kind: boolean, lab-only: true}
  pc_MCData_FD: {text: Whether the UE supports file distribution, kind: boolean, lab-only: true}
  pc_MCData_IPCONN: {text: Whether the UE supports IP connectivity, kind: boolean, lab-only: true}
