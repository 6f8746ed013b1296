/** An audit as a document, from which its HTML is drawn. */
import { describeOpening } from "../sign-in.js";
import { createHash } from "node:crypto";
import type { Audit, AuditedCapture, AuditFinding } from "../../result/audit.js";
import {
  code,
  heading,
  keyValues,
  lines,
  list,
  muted,
  paragraph,
  strong,
  table,
  titled,
} from "../document/blocks.js";
import type { Block, Document, Row, Text } from "../document/model.js";
import { renderJson } from "../json/render-json.js";
import { formatTime } from "../wording.js";
import {
  describeCourse,
  describeDeliveries,
  describeMessagesRead,
  describeParties,
  describeRulesChecked,
  describeSending,
  describeTotals,
  describeUnchecked,
  findingsOf,
  groupFindings,
  outcomeOf,
  type FindingGroup,
} from "./groups.js";

const ID_DIGITS = 16;
const MOST_DELIVERIES = 1000;

function exampleText({ message, path, expected, actual, source, subject, frame }: AuditFinding): Text[] {
  const details = Object.entries({ field: path, expected, actual });
  return [
    [strong(message), muted(` (${subject}, frame ${frame})`)],
    ...details.flatMap(([name, value]) => (value === undefined ? [] : [[muted(`${name} `), code(value)]])),
    muted(source),
  ];
}

function findingRow({
  first: { severity, rule, party, address },
  examples,
  count,
  frames,
}: FindingGroup): Row {
  return {
    cells: [
      { mark: severity },
      lines([code(rule), `${party} ${address}`]),
      lines(examples.flatMap(exampleText)),
      String(count),
      frames,
    ],
    passed: severity === "note",
  };
}

function captureBlocks(audit: Audit, capture: AuditedCapture, index: number): Block[] {
  const { name, start, end, files, error } = capture;
  const title = heading(1, name, `capture-${index + 1}`);
  if (error !== undefined) return [title, paragraph(error)];
  const findings = findingsOf(audit, capture);
  const deliveries = audit.deliveries.filter((one) => one.capture === name);
  const part = (text: string, anchor: string, blocks: Block[], passed = false): Block[] =>
    titled(heading(2, text, `${anchor}-${index + 1}`), blocks, passed);
  const courses = deliveries.slice(0, MOST_DELIVERIES).map((one) => ({
    cells: [
      lines([code(one.messageId), muted(`conversation ${one.conversationId ?? "unknown"}`)]),
      describeSending(one),
      lines(describeCourse(one)),
    ],
  }));
  const cut =
    deliveries.length > MOST_DELIVERIES ? ` The first ${MOST_DELIVERIES} are listed; the JSON has all.` : "";
  return [
    title,
    keyValues({
      Recorded: start && end && `${formatTime(start)} to ${formatTime(end)}`,
      "SHA-256": lines(files.map(({ sha256 }) => code(sha256))),
      Messages: describeMessagesRead(capture),
      Parties: capture.parties.length > 0 ? describeParties(capture) : undefined,
    }),
    ...part(
      "Findings",
      "findings",
      table(
        { Severity: 11, "Rule and party": 23, Finding: 46, Times: 7, "First in": 13 },
        groupFindings(findings).map(findingRow),
      ),
    ),
    ...part(
      "Conversations",
      "conversations",
      deliveries.length === 0
        ? []
        : [
            paragraph(describeDeliveries(deliveries) + cut),
            ...table({ "Message ID": 32, Sent: 25, Delivered: 43 }, courses),
          ],
      true,
    ),
    ...part("Encryption", "encryption", list((capture.openings ?? []).map(describeOpening))),
    ...part("Not checked", "unchecked", list(describeUnchecked(capture, findings))),
  ];
}

function ruleBlocks(audit: Audit): Block[] {
  const rows = audit.rules
    .filter(({ applied }) => applied > 0)
    .map(({ rule, finding, source, applied, broken, unchecked }) => ({
      cells: [
        code(rule),
        lines([finding, muted(source)]),
        String(applied),
        String(broken),
        String(unchecked),
      ],
      passed: broken + unchecked === 0,
    }));
  return [
    heading(1, "Rules checked", "rules"),
    ...describeRulesChecked(audit).map(paragraph),
    ...table({ Rule: 25, "What it finds": 43, Messages: 11, Broken: 9, Unchecked: 12 }, rows),
  ];
}

export function auditDocument(audit: Audit): Document {
  return {
    title: "MC traffic audit",
    id: createHash("sha256").update(renderJson(audit)).digest("hex").slice(0, ID_DIGITS),
    blocks: [
      { kind: "banner", mark: outcomeOf(audit), text: describeTotals(audit) },
      paragraph(
        muted(
          `Made by ${audit.tool.name} ${audit.tool.version} from the RFCs and core specifications. It is no conformance verdict.`,
        ),
      ),
      ...audit.captures.flatMap((capture, index) => captureBlocks(audit, capture, index)),
      ...ruleBlocks(audit),
    ],
  };
}
