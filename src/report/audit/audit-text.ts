import type { Audit, AuditedCapture, AuditFinding, DeliverySummary } from "../../result/audit.js";
import { describeOpening } from "../sign-in.js";
import { cell, hanging, joinBlocks, painter, type Colour, type Paint } from "../text/layout.js";
import { counted } from "../wording.js";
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

const LEAD_WIDTH = 9;
const INDENT = " ".repeat(LEAD_WIDTH);
const SECTION_WIDTH = 15;
const MOST_DELIVERIES = 20;
const MOST_UNCHECKED = 12;
const SHORT_ID_LENGTH = 8;

const COLOURS: Readonly<Record<AuditFinding["severity"], Colour>> = {
  error: "red",
  warning: "yellow",
  note: "dim",
};

function exampleLines({ message, path, expected, actual, source, subject, frame }: AuditFinding): string[] {
  const details = Object.entries({ field: path, expected, actual, source });
  return [
    ...hanging(INDENT, `${message} (${subject}, frame ${frame})`),
    ...details.flatMap(([name, value]) =>
      value === undefined ? [] : hanging(`${INDENT}  ${cell(name, 10)}`, value),
    ),
  ];
}

function groupLines({ first, examples, count, frames }: FindingGroup, paint: Paint): string[] {
  const { severity, rule, party, address } = first;
  const lead = paint(COLOURS[severity], cell(severity === "error" ? "ERROR" : severity, LEAD_WIDTH));
  return [
    ...hanging(
      lead,
      `${rule}, ${party} ${address}${count > 1 ? `: ${count} times, in ${frames}` : ""}`,
      LEAD_WIDTH,
    ),
    ...examples.flatMap(exampleLines),
  ];
}

function section(title: string, texts: readonly string[]): string[] {
  return texts.flatMap((text, index) => hanging(cell(index === 0 ? title : "", SECTION_WIDTH), text));
}

function atMost(texts: readonly string[], most: number): string[] {
  return texts.length <= most
    ? [...texts]
    : [...texts.slice(0, most), `${texts.length - most} more are in the other formats.`];
}

function deliveryLines(deliveries: readonly DeliverySummary[]): string[] {
  if (deliveries.length === 0) return [];
  const more = deliveries.length - MOST_DELIVERIES;
  return [
    ...section("Conversations", [describeDeliveries(deliveries)]),
    ...deliveries
      .slice(0, MOST_DELIVERIES)
      .flatMap((one) => [
        ...hanging(cell(`  ${one.messageId.slice(0, SHORT_ID_LENGTH)}`, SECTION_WIDTH), describeSending(one)),
        ...describeCourse(one).flatMap((line) => hanging(" ".repeat(SECTION_WIDTH + 2), line)),
      ]),
    ...section("", more > 0 ? [`${counted(more, "more message")} can be seen in the other formats.`] : []),
  ];
}

function captureBlocks(audit: Audit, capture: AuditedCapture, paint: Paint): string[][] {
  const title = hanging("", capture.name).map((line) => paint("bold", line));
  if (capture.error !== undefined) return [[...title, ...section("Unreadable", [capture.error])]];
  const findings = findingsOf(audit, capture);
  return [
    [...title, ...section("Parties", capture.parties.length > 0 ? [describeParties(capture)] : [])],
    ...groupFindings(findings).map((group) => groupLines(group, paint)),
    deliveryLines(audit.deliveries.filter((one) => one.capture === capture.name)),
    [
      ...section("Checked", [
        describeMessagesRead(capture),
        ...(audit.captures.length === 1 ? describeRulesChecked(audit) : []),
      ]),
      ...section("Opened", (capture.openings ?? []).map(describeOpening)),
      ...section("Not checked", atMost(describeUnchecked(capture, findings), MOST_UNCHECKED)),
    ],
  ];
}

export function renderAuditText(audit: Audit, { hasColour = false } = {}): string {
  const paint = painter(hasColour);
  const colour = ({ pass: "green", fail: "red", inconclusive: "yellow" } as const)[outcomeOf(audit)];
  return joinBlocks([
    ...audit.captures.flatMap((capture) => captureBlocks(audit, capture, paint)),
    section("Rules", audit.captures.length === 1 ? [] : describeRulesChecked(audit)),
    hanging("", describeTotals(audit)).map((line) => paint(colour, line)),
  ]);
}
