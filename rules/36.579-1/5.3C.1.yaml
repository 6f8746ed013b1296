# We hold this procedure's step numbers, not its text. Its radio steps leave nothing in an IP capture.
format: mcverdict-rules/1
document: TS 36.579-1

procedures:
  5.3C.1:
    name: The UE sends an SDS or FD message on the signalling plane
    steps:
      - {id: 2, from: UE, message: SIP MESSAGE, table: 5.5.2.7.1-1}
      - {id: 3, from: SS, message: SIP 202, answers: 2, table: 5.5.2.17.2-1}
