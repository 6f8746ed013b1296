# The names that a PIXIT file may set, and where `mcverdict pixit` looks for each.
format: mcverdict-rules/1

parameters:
  px_MCData_ID_User_A:
    text: MCData ID of the user under test
    names: user
    kind: uri
    derives-keys: true
    found-at:
      - from: SS
        path: body/mcdata-info/mcdata-Params/mcdata-request-uri
        if: {method: present}
      - from: UE
        path: body/mcdata-info/mcdata-Params/mcdata-calling-user-id
        if: {method: POST}
      # The SIP identity often is the MCData ID, and is all that an encrypted capture shows.
      - from: UE
        path: header/From
        if: {method: present}
  px_MCData_ID_User_B:
    text: MCData ID of the remote user
    names: user
    kind: uri
    found-at:
      - {from: SS, path: body/mcdata-info/mcdata-Params/mcdata-calling-user-id}
  px_MCData_ID_Client_A:
    text: MCData client ID of the UE
    names: client
    kind: uri
    found-at:
      - from: UE
        path: body/mcdata-info/mcdata-Params/mcdata-client-id
        if: {body/mcdata-info/mcdata-Params/mcdata-client-id: {starts-with: "urn:"}}
      - from: UE
        path: body/mcdata-info/mcdata-Params/mcdata-calling-user-id
        if: {body/mcdata-info/mcdata-Params/mcdata-calling-user-id: {starts-with: "urn:"}}
  px_MCData_Group_A_ID:
    text: Identity of group A
    names: group
    kind: uri
    aliases: [px_MCData_Group_A]
    found-at:
      - {from: SS, path: body/mcdata-info/mcdata-Params/mcdata-calling-group-id}
      - from: UE
        path: body/mcdata-info/mcdata-Params/mcdata-request-uri
        if: {body/mcdata-info/mcdata-Params/request-type: {starts-with: group-}}
  px_MCData_PublicServiceId:
    text: Public service identity of the participating function
    names: service
    kind: uri
    aliases: [tsc_MCData_PublicServiceId_A]
    found-at:
      - from: UE
        path: request-uri
        if: {method: {one-of: [INVITE, MESSAGE]}, header/Accept-Contact: present}
  px_MCData_Session_Identity:
    text: Session identity that the SS gives out
    names: session
    kind: uri
    found-at:
      - from: SS
        path: header/Contact
        if: {body/sdp: present, body/mcdata-info: present}
  px_MCData_MSF:
    text: URI of the media storage function
    names: storage function
    kind: uri
    aliases: [tsc_MCData_MSF_URI]
    found-at:
      - from: SS
        path: body/mcdata-info/mcdata-Params/mcdata-controller-psi
        if: {body/mcdata-info/mcdata-Params/request-type: {starts-with: msf-disc}}
      - from: UE
        path: uri
        if: {body/mcdata-info: present}
  px_MCData_MSF_Hostname:
    text: Host name of the media storage function
    names: host
    aliases: [tsc_MCData_MSF_Hostname]
    found-at:
      - from: UE
        path: header/Host/host
        if: {body/mcdata-info: present}
  px_MCData_FD_FILE_LOC:
    text: URL of the stored file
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
    names: user
    kind: uri
    optional: true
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
