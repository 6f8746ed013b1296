# We hold this procedure's step numbers, not its text. Its radio steps leave nothing in an IP capture.
format: mcverdict-rules/1
document: TS 36.579-1

procedures:
  5.3.33:
    name: The UE receives a SIP MESSAGE
    steps:
      - {id: 2, from: SS, message: SIP MESSAGE, table: 5.5.2.7.2-1}
      - {id: 3, from: UE, message: SIP 200, answers: 2, table: 5.5.2.17.1.1-1, conditions: MESSAGE-RSP}
