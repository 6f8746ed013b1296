# We hold this test case's purposes, and not its steps or tables. The steps and their labels are ours.
format: mcverdict-rules/1
document: TS 36.579-7
test: 7.1.1
title: Off-network one-to-one SDS, client originated
basis: purposes
source: The test purposes of TS 36.579-7 7.1.1

# The specification has further purposes, which we do not hold.
purposes:
  1: The UE sends an off-network SDS that asks for DELIVERY
  2: It repeats an SDS each time that TFS1 expires, until the counter CFS1 is at its limit
  3: It sends one that asks for READ

recognise:
  signs:
    - {name: an off-network SDS from the UE, if: {step TP1-sds or TP3-sds:body/signalling: present}}
  other-services:
    - {name: an off-network SDS to a group, if: {step TP1-sds or TP3-sds:ip/addressing: multicast}}

# No purpose that we hold says how the SS answers, so its notifications are tolerated traffic.
steps:
  - {id: TP1-user, action: The user sends user B an SDS that asks for DELIVERY}
  - id: TP1-sds
    text: asking DELIVERY
    procedure: off-network-sds
    conditions: DELIVERED
    tp: 1
    # A capture that begins with READ has missed this round.
    with: {1: {known-by: {repeat: absent, body/signalling/disposition-request: {none-of: [READ], optional: true}}}}
  - {id: TP2-repeat, procedure: off-network-repeats, tp: 2}
  - {id: TP3-user, action: The user sends user B an SDS that asks for READ}
  - {id: TP3-sds, text: asking READ, procedure: off-network-sds, conditions: READ, tp: 3}
  - {id: TP3-repeat, procedure: off-network-repeats, tp: [2, 3]}
  # The next purpose probably has such a round. It must not be taken for the start of another run.
  - optional:
      - {id: more-user, action: The user sends user B an SDS that asks for DELIVERY AND READ}
      - id: more-sds
        text: asking DELIVERY AND READ
        procedure: off-network-sds
        tp: 2
        with: {1: {known-by: {repeat: absent, body/signalling/disposition-request: DELIVERY AND READ}}}
      - {id: more-repeat, procedure: off-network-repeats, tp: 2}

procedures:
  off-network-sds:
    name: The UE sends an off-network SDS
    steps:
      - {id: 1, from: UE, message: MONP SDS OFF-NETWORK MESSAGE, table: off-network-sds, known-by: {repeat: absent}, starts: TFS1}

  off-network-repeats:
    name: The UE repeats an off-network SDS
    steps:
      - times: {default: 5, parameter: px_MCData_CFS1, minus: 1}
        repeat:
          - id: 1
            text: the same again
            from: UE
            message: MONP SDS OFF-NETWORK MESSAGE
            table: off-network-repeat
            known-by: &repeat {repeat: present}
            timer: {name: TFS1, due: at-expiry}
            starts: TFS1
      - optional:
          - repeat:
              - {
                  id: 2,
                  text: once more,
                  from: UE,
                  message: MONP SDS OFF-NETWORK MESSAGE,
                  table: off-network-excess,
                  known-by: *repeat,
                }

tables:
  off-network-datagram:
    name: An off-network datagram
    rebuilt: true
    source: TS 24.282 9.3.1
    rows:
      udp/destination-port: 8809
      ip/time-to-live: 255
      ip/addressing: unicast
      carrier: {is: present, basis: later-release, finding: "The message is sent bare, as early releases did"}

  off-network-sds:
    name: SDS OFF-NETWORK MESSAGE
    rebuilt: true
    derives: off-network-datagram
    basis: recalled
    source: TS 24.282 9.3.2.2, from memory
    rows:
      body/signalling/disposition-request:
        - {is: DELIVERY, when: DELIVERED, basis: purpose, source: The test purpose}
        - {is: READ, when: READ, basis: purpose, source: The test purpose}
      body/signalling/date-and-time: now
      body/signalling/message-id: fresh
      body/signalling/sender-id: px_MCData_ID_User_A
      body/signalling/recipient-id: px_MCData_ID_User_B
      body/signalling/group-id: absent

  off-network-repeat:
    name: SDS OFF-NETWORK MESSAGE, repeated
    rebuilt: true
    derives: off-network-datagram
    basis: purpose
    source: The test purpose
    rows:
      ip/destination: {same-as: step TP1-sds or TP3-sds or more-sds}
      body/signalling/conversation-id: {same-as: step TP1-sds or TP3-sds or more-sds}
      body/signalling/message-id: {same-as: step TP1-sds or TP3-sds or more-sds}
      body/signalling/disposition-request: {copies: step TP1-sds or TP3-sds or more-sds}

  # That the limit counts the first copy is from memory, so one copy more only draws a warning.
  off-network-excess:
    name: SDS OFF-NETWORK MESSAGE, beyond the limit
    rebuilt: true
    derives: off-network-datagram
    source: The test purpose
    rows:
      repeat/number:
        - {
            at-most: {same-as: "step TP2-repeat/1 or TP3-repeat/1 or more-repeat/1:repeat/number"},
            basis: recalled,
            finding: &excess The SDS is repeated beyond the limit of CFS1,
          }
        - {
            at-most: {same-as: "step TP2-repeat/1 or TP3-repeat/1 or more-repeat/1:repeat/number", plus: 1},
            basis: purpose,
            finding: *excess,
          }

parameters:
  px_MCData_CFS1:
    text: How often the UE sends an off-network SDS in all, if not five times (a parameter of ours)
    aliases: [CFS1]
    optional: true

timers:
  TFS1: {text: Time between the copies of an off-network SDS, default: 40 ms, source: TS 24.282 F.3.1}
