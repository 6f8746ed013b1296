# The sign-in, as the official suite runs it. Every other test case begins with the same traffic.
# The procedures and their tables are in 36.579-1/sign-in.
format: mcverdict-rules/1
document: TS 36.579-7
test: "5.1"
title: Configuration, authentication, user authorisation and key generation
basis: suite
preamble: true

purposes:
  1: The UE authenticates its user, and obtains the tokens
  2: The UE obtains the user's keys from the KMS
  3: The UE has the user authorised for the MCData service
  4: The UE subscribes to its configuration, and fetches the three documents
  5: The UE subscribes to the group, and fetches the group document
  6: The UE publishes its service settings

# Less of a sign-in than its login and a request to the KMS is tolerated traffic.
recognise:
  signs:
    - {name: a login and a KMS certificate, if: {step 3-12/9: present, step 13-16/11: present}}
    - {name: a login and a KMS key set, if: {step 3-12/9: present, step 13-16/13: present}}

steps:
  - parallel:
      - steps:
          - {id: 1, text: SIP registration, procedure: 5.3.2.4}
      - steps:
          - {id: 3-12, text: Login, procedure: 5.3.2.3, tp: 1}
          - {id: 13-16, text: Keys from the KMS, procedure: 5.3.2.3-kms, tp: 2}
  - parallel:
      - steps: [{id: 17, text: Service settings, procedure: 5.3.2.5, tp: [3, 6]}]
      - steps: [{id: 18, text: Configuration documents, procedure: 5.3.2.6, tp: 4}]
      - steps: [{id: 19, text: Group document and key, procedure: 5.3.2.7, tp: 5}]
