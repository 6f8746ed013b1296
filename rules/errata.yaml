# Slips in the test case texts, and how the rules read each. A report names those that it applied.
format: mcverdict-rules/1

errata:
  E1: >-
    The MSRP default tables run new and old wording together. The new one is used: paths come from the SDP, and the SS
    chooses its own identifiers.
  E2: The chunk tables derive from void tables, and the binding SEND has none. Table 5.5.12.1-1 serves for all three.
  E3: >-
    The table starts a later chunk at the length of the earlier ones, and RFC 4975 one octet further. Either passes, if a
    message keeps to one.
  E4: The tables want whole body parts in each chunk. Content is judged once the chunks are joined.
  E5: The table gives the signalling part the media type of a payload. The signalling type is meant.
  E6: The table derives from an SDP table. Table 5.5.3.8.2-1 is meant.
  E7: The table of a UE's message derives from a default of the SS. The UE's default is meant.
  E8: The session identity is listed as a parameter of Contact. It is the URI of Contact.
  E9: >-
    A 200 to BYE or MESSAGE is given the Contact of a 200 to INVITE, which RFC 3428 forbids for MESSAGE. It passes with the
    listed Contact or with none, and needs no session timer.
  E10: A table is cited under another test case's number. This test case's table with that suffix is meant.
  E11: A notification is listed as a MIME part, though the body is not multipart. The body is the notification itself.
  E12: The message contents are left for further study. The quoted requirements and the MSRP default tables apply.
  E13: The test purposes name SIP MESSAGE where the steps use MSRP SEND, and one exception miscounts. The steps apply.
  E14: >-
    The table puts the client ID in the calling user, and omits the calling group that the core text needs. The client's or
    user's ID as calling user passes, and so does group A as calling group.
  E15: The table has the request type of the discovery request on its answer. Either type passes.
  E16: The table prints the file distribution feature tag without its plus sign. Either spelling passes.
  E17: >-
    The tables want headers that only a network writes. From the UE, P-Asserted-Identity may be absent; from the SS, either
    service header passes.
  E18: The request's first line is called a status line, with an absolute URI. The origin form with Host passes too.
  E19: The table uploads a DATA PAYLOAD message, and the core text the file itself. Either passes.
  E20: The 201 has no Content-Length, so it would end only with the connection. None passes, and so does 0.
  E21: P-Preferred-Identity is listed, though optional, and a group message has a private call's condition. Neither is required.
  E22: The table has the user's ID as client ID. The client's ID passes too.
  E23: >-
    The message identities have the protected bit set on messages in clear. They pass with the bit, without it, or really
    protected.
  E24: The Content-Type is that of a body which the message does not have. The signalling body passes alone or as a part.
  E25: The first step and the pre-test conditions disagree on the size of the file. It is not judged.
  E26: A request has the condition DELIVERED. It stands for the disposition request DELIVERY.
  E27: The table's conditions are those of an older edition. The SDS, signalling and payload conditions are meant.
  E28: The row of the calling group names the request URI element. The calling group is meant.
  E29: The status id has no stated coding. A digit as text passes, and so does a number in one or two octets.
  E30: The SS always binds the connection, though the UE may answer as the active end. An active UE sends the empty SEND itself.
  E31: The quoted text takes To-Path from the SDP answer, which here is the UE's own. The peer's SDP is meant.
  E32: >-
    Identity headers hold the MCData ID and are described as the public user identity. Either passes, and so does the URI
    of From. The SS may assert any identity.
  E33: The Content-Type is that of the one XML body, but a signature makes the body multipart. Either passes.
  E34: The table wants Content-Length, and HTTP/1.1 also has chunked coding. Either passes.
  E35: The SS's 200 reuses the UE's MCData-Info table. Only the request type is judged.
  E36: >-
    The core text has the UE copy the controller's identity, and the tables have it in neither message. A notification
    passes without it, or with the value that the SS sent.
  E37: >-
    The table's 200 has MCData-Info, no Record-Route and the UE's SDP origin, and the official suite's 200 has the opposite.
    Either passes, and the UE's Route follows the 200 that was sent.
  E38: The official suite cites the one-to-one tables for a group's data. A group's DATA PAYLOAD is protected whole.
