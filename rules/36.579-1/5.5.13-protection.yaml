# The forms of protection, as the official suite demands and sends them. Under the condition PROTECTED a UE must
# protect its content, and in these forms. Without it, content may be in clear, and another form only draws a warning.
format: mcverdict-rules/1
document: TS 36.579-1

tables:
  5.5.3.10-1:
    name: Protected Payload from the UE
    basis: suite
    advisory-unless: PROTECTED
    rows: &protected-payload
      layout: {is: standard, finding: The Protected Payload has another layout}
      payload-algorithm: {is: DP_AES_128_GCM, if: {layout: standard}}
      payload-iei: {is: 120, basis: should}
      content-type: {is: 2, optional: true, basis: should}

  5.5.3.10-2:
    name: Protected Payload from the SS
    basis: suite
    rows: *protected-payload

  signalling-protection:
    name: The protection of a UE's signalling message
    basis: suite
    advisory-unless: PROTECTED
    source: TS 36.579-1 Table 5.5.3.10-1
    rows:
      form: &protected
        - {none-of: [authenticated]}
        - {is: {text: protected}, when: PROTECTED, stimulus: true, basis: suite, finding: The signalling part is not protected}
      protected-payload/dppk-id:
        {
          is: tsc_MCX_CSK_ID,
          optional: true,
          if: {protected-payload/key-kind: CSK},
          finding: &other-csk The message is protected under another CSK than the one that the UE gave this server,
        }
      protected-payload:
        optional: true
        table: 5.5.3.10-1
        rows: &under-csk
          key-kind: {is: CSK, finding: The signalling is protected under another kind of key than the CSK}

  signalling-protection-from-ss:
    name: The protection of the SS's signalling message
    basis: suite
    source: TS 36.579-1 Table 5.5.3.10-2
    rows:
      form: *protected
      protected-payload: {optional: true, table: 5.5.3.10-2, rows: *under-csk}

  # A group's DATA PAYLOAD is protected whole. In a one-to-one message only the Payload is, in the element 7A.
  data-protection:
    name: The protection of a UE's DATA PAYLOAD
    basis: suite
    advisory-unless: PROTECTED
    source: TS 36.579-1 Table 5.5.3.10-1
    rows:
      form: &form-for-addressee
        - {none-of: [authenticated]}
        - {is: clear, when: MCD_1to1, finding: A one-to-one DATA PAYLOAD is protected whole and not in the element 7A}
      protected-payload:
        optional: true
        unless: MCD_1to1
        table: 5.5.3.10-1
        rows: &under-gmk
          key-kind: {is: GMK, finding: A group's data is protected under another kind of key than the GMK}
      secured-payload:
        &only-one-to-one {is: absent, unless: MCD_1to1, finding: A group's DATA PAYLOAD is protected in the one-to-one form}
      secured-payload/protected-payload:
        optional: true
        when: MCD_1to1
        table: 5.5.3.10-1
        rows: &under-pck
          key-kind: {is: PCK, finding: One-to-one data is protected under another kind of key than a PCK}
          dppk-id:
            same-as: self:body/mikey/i-message/key-id
            if: {key-kind: PCK, self:body/mikey/i-message/key-id: present}
            finding: The data is protected under another key than the one in the MIKEY part
      secured-payload/holds: {is: Payload elements, optional: true, when: MCD_1to1}

  data-protection-from-ss:
    name: The protection of the SS's DATA PAYLOAD
    basis: suite
    source: TS 36.579-1 Table 5.5.3.10-2
    rows:
      form: *form-for-addressee
      protected-payload: {optional: true, unless: MCD_1to1, table: 5.5.3.10-2, rows: *under-gmk}
      secured-payload: *only-one-to-one
      secured-payload/protected-payload: {optional: true, when: MCD_1to1, table: 5.5.3.10-2, rows: *under-pck}

  5.5.9.1-2A:
    name: MIKEY-SAKKE message with a PCK from the UE
    basis: suite
    advisory-unless: PROTECTED
    rows:
      i-message:
        rows:
          encoding: base64
          v-flag: 0
          prf: 1
          purpose: PCK
          crypto-sessions: 0
          map-type: 1
          timestamp/type: NTP-UTC
          rand/size: 16
          initiator: {is: px_MCData_ID_User_A, rows: &uri {type: URI}}
          responder: {is: px_MCData_ID_User_B, rows: *uri}
          initiator-kms: {rows: *uri}
          responder-kms: {rows: *uri}
          sakke: {rows: {parameter-set: 1, id-scheme: 2, key: {none-of: [not recoverable]}}}
          eccsi-signature: {one-of: [{text: valid}, not checked], rows: {type: ECCSI}}

  5.5.9.1-2:
    name: MIKEY-SAKKE message with a PCK from the SS
    basis: suite
    rows:
      i-message:
        rows:
          purpose: PCK
          initiator: px_MCData_ID_User_B
          responder: px_MCData_ID_User_A

  signed-parts:
    name: The signatures in a UE's multipart body
    basis: suite
    advisory-unless: PROTECTED
    source: TS 36.579-1 Table 5.5.13.1-1
    rows:
      body/signatures:
        - {is: &signatures-type application/vnd.3gpp.mcptt-signed+xml, optional: true, table: 5.5.13.1-1}
        - {is: *signatures-type, when: PROTECTED, table: 5.5.13.1-1}
      # The tables of MCData-Info and of the resource list have this row for their own parts.
      body/xml/signed:
        {is: present, when: PROTECTED, if: {body/xml: present}, finding: No signature refers to the part's Content-ID}
      body/part/signed:
        {is: present, when: PROTECTED, if: {body/part: present}, finding: No signature refers to the part's Content-ID}

  signed-parts-from-ss:
    name: The signatures in the SS's multipart body
    basis: suite
    source: TS 36.579-1 Table 5.5.13.1-2
    rows:
      body/signatures: [{optional: true, table: 5.5.13.1-2}, {when: PROTECTED, table: 5.5.13.1-2}]

  5.5.13.1-1:
    name: XML signatures from the UE
    basis: suite
    advisory-unless: PROTECTED
    rows:
      signature/layout: &signature-layout {is: standard, finding: A signature has another layout}
      signature/key-kind: &signature-key {is: CSK, optional: true, finding: A signature names another kind of key than the CSK}
      signature/key-id:
        - one-of: [{same-as: "self:body/signalling/protected-payload/dppk-id"}]
          if: {signature/key-kind: CSK, self:body/signalling/protected-payload/key-kind: CSK}
          finding: A signature names another CSK than the one that protects the signalling
        - one-of: [{same-as: "self:body/mikey/i-message/key-id"}]
          if: {signature/key-kind: CSK, self:body/mikey/i-message/purpose: [present, CSK]}
          finding: A signature names another CSK than the one in the MIKEY part
        - is: tsc_MCX_CSK_ID
          if: {signature/key-kind: CSK, "self:body/mikey/i-message[purpose=CSK]": absent, self:body/signalling: absent}
          finding: *other-csk
      # What is signed must be right, also where no signature is asked for.
      signature/digest-check: {is: matches, basis: suite, finding: A signed digest does not match its part}
      signature/value-check: {is: verified, when: PROTECTED}

  5.5.13.1-2:
    name: XML signatures from the SS
    basis: suite
    rows:
      signature/layout: *signature-layout
      signature/key-kind: *signature-key
      signature/digest-check: {is: matches, finding: A signed digest does not match its part}

  5.5.13.2-1:
    name: Encrypted XML content from the UE
    basis: suite
    advisory-unless: PROTECTED
    rows:
      layout: &xml-layout {is: standard, finding: The encrypted XML has another layout}
      key-kind: &xml-key {is: CSK, optional: true, finding: The XML is encrypted under another kind of key than the CSK}
      key-id:
        one-of: [{same-as: "self:body/signatures/signature/key-id"}]
        if: {key-kind: [present, CSK], self:body/signatures/signature/key-kind: [present, CSK]}
        finding: The XML is encrypted under another CSK than the one that signs it

  5.5.13.2-2:
    name: Encrypted XML content from the SS
    basis: suite
    rows: {layout: *xml-layout, key-kind: *xml-key}
