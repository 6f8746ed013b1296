# The names that a PIXIT file may set, and where each stands in the traffic. A value under `stated-at` serves
# where the file has none. One under `found-at` only goes into the draft of `mcverdict pixit`.
format: mcverdict-rules/1

parameters:
  px_MCData_ID_User_A:
    text: MCData ID of the user under test
    example: sip:mcdata-user-a@example.org
    names: user
    kind: uri
    derives-keys: true
    stated-at:
      - {from: SS, path: body/json/access_token/mcdata_id}
      - {from: SS, path: body/xml/SignedKmsResponse/KmsResponse/UserUri}
      - {from: SS, path: body/xml/KmsResponse/UserUri}
      - {from: SS, path: body/xml/mcdata-user-profile/Common/MCDataUserID/uri-entry}
    found-at:
      - from: SS
        path: body/mcdata-info/mcdata-Params/mcdata-request-uri
        if: {method: present}
      - from: UE
        path: body/mcdata-info/mcdata-Params/mcdata-calling-user-id
        if: {method: POST}
  px_MCData_ID_User_B:
    text: MCData ID of the remote user
    example: sip:mcdata-user-b@example.org
    names: user
    kind: uri
    stated-at:
      - from: SS
        path: body/xml/mcdata-user-profile/Common/One-to-One-Communication/One-to-One-CommunicationListEntry/MCData-ID/uri-entry
      - {from: SS, path: "body/xml/group/list-service/list/entry[2]/@uri"}
    found-at:
      - {from: SS, path: body/mcdata-info/mcdata-Params/mcdata-calling-user-id}
  px_MCData_ID_Client_A:
    text: MCData client ID of the UE
    example: urn:uuid:5b1f0c1e-8d0e-4a53-9a55-0d5c1c6f2a11
    names: client
    kind: uri
    # The official suite has no such parameter: the first well-formed value of a sign-in binds all later ones.
    stated-at:
      - from: UE
        path: body/mcdata-info/mcdata-Params/mcdata-client-id
        if: {method: PUBLISH, body/poc-settings: present}
        extract: &client-id "(urn:uuid:[a-zA-Z0-9]{8}(?:-[a-zA-Z0-9]{4}){3}-[a-zA-Z0-9]{12})"
      - {from: UE, path: body/mcptt-info/mcptt-Params/mcptt-client-id, if: {method: SUBSCRIBE}, extract: *client-id}
    found-at:
      - from: UE
        path: body/mcdata-info/mcdata-Params/mcdata-client-id
        if: {body/mcdata-info/mcdata-Params/mcdata-client-id: {starts-with: "urn:"}}
      - from: UE
        path: body/mcdata-info/mcdata-Params/mcdata-calling-user-id
        if: {body/mcdata-info/mcdata-Params/mcdata-calling-user-id: {starts-with: "urn:"}}
  px_MCData_Group_A_ID:
    text: Identity of group A
    example: sip:mcdata-group-a@example.org
    names: group
    kind: uri
    aliases: [px_MCData_Group_A]
    stated-at:
      - {from: SS, path: body/xml/mcdata-user-profile/OnNetwork/MCDataGroupInfo/MCData-Group-ID/uri-entry}
      - {from: SS, path: body/xml/group/list-service/@uri}
    found-at:
      - {from: SS, path: body/mcdata-info/mcdata-Params/mcdata-calling-group-id}
      - from: UE
        path: body/mcdata-info/mcdata-Params/mcdata-request-uri
        if: {body/mcdata-info/mcdata-Params/request-type: {starts-with: group-}}
  px_MCData_PublicServiceId:
    text: Public service identity of the participating function
    example: sip:mcdata-participating@example.org
    names: service
    kind: uri
    aliases: [tsc_MCData_PublicServiceId_A]
    stated-at:
      - {from: SS, path: body/xml/mcptt-UE-initial-configuration/on-network/anyExt/MCData-Service-Details/Server-URI}
      - {from: SS, path: header/From, if: {method: MESSAGE, body/location-info/Configuration: present, body/mcdata-info: present}}
      # The official suite, which is known by its KMS's public key, makes it from the domain.
      - from: SS
        path: &kms-uri body/xml/SignedKmsResponse/KmsResponse/KmsMessage/KmsInit/KmsCertificate/KmsUri
        if: &test-kms
          body/xml/SignedKmsResponse/KmsResponse/KmsMessage/KmsInit/KmsCertificate/PubEncKey:
            {matches: "04475[Cc]91[Ff]4935973.*"}
        extract: &domain "kms\\.(.+)"
        as: sip:mcdata-server-A@$1
    found-at:
      - from: UE
        path: request-uri
        if: {method: {one-of: [INVITE, MESSAGE]}, header/Accept-Contact: present}
  px_MCData_Session_Identity:
    text: Session identity that the SS gives out
    example: sip:session-7@example.org
    names: session
    kind: uri
    stated-at:
      - {from: SS, path: *kms-uri, if: *test-kms, extract: *domain, as: "sip:mcdata-session-A@cf.$1"}
    found-at:
      - from: SS
        path: header/Contact
        if: {body/sdp: present, body/mcdata-info: present}
  px_MCData_MSF:
    text: URI of the media storage function
    example: https://msf.example.org/files
    names: storage function
    kind: uri
    aliases: [tsc_MCData_MSF_URI]
    stated-at:
      - {from: SS, path: body/xml/mcdata-user-profile/OnNetwork/anyExt/MCDataContentServerURI}
    found-at:
      - from: SS
        path: body/mcdata-info/mcdata-Params/mcdata-controller-psi
        if: {body/mcdata-info/mcdata-Params/request-type: {starts-with: msf-disc}}
      - from: UE
        path: uri
        if: {body/mcdata-info: present}
  px_MCData_MSF_Hostname:
    text: Host name of the media storage function
    example: msf.example.org
    names: host
    aliases: [tsc_MCData_MSF_Hostname]
    stated-at:
      - {from: SS, path: body/xml/mcdata-user-profile/OnNetwork/anyExt/MessageStoreHostname}
    found-at:
      - from: UE
        path: header/Host/host
        if: {body/mcdata-info: present}
  px_MCData_FD_FILE_LOC:
    text: URL of the stored file
    example: https://msf.example.org/files/1
    names: file
    kind: uri
    found-at:
      - from: SS
        path: header/Location
        if: {status: 201}
      - from: SS
        path: body/signalling/payload[content-type=FILEURL]/data
  px_MCX_SIP_PublicUserId_A_1:
    text: SIP identity of the user, where it is not the MCData ID
    example: sip:ue@ims.example.org
    names: user
    kind: uri
    optional: true
    stated-at:
      - {from: SS, path: header/P-Associated-URI, if: {header/CSeq/method: REGISTER}}
    found-at:
      - {from: UE, path: header/P-Preferred-Identity}

# A timer without a source is ours.
timers:
  TDU1: {text: Delivery and read timer of the UE, default: 120 ms, source: TS 36.579-7 6.1.11 step 11}
  TDU2: {text: Non-mandatory download timer, default: 15 s, source: TS 36.579-7 6.2.13.3.1}
  guard: {text: Longest wait for the first byte of a message, default: 30 s}
  early: {text: How long before a timer expires a message that is due at its expiry may come, default: 10%}
  slack: {text: Lateness after a timer's expiry that draws no warning, default: 50 ms}
  late: {text: Lateness after a timer's expiry that does not fail, default: 500 ms}
  clock: {text: How far the current date and time may be off, default: 300 s}
