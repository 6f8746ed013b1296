/** A check in words, as the "expected" of a finding and in listings of rules. */
import {
  isMandatory,
  type Check,
  type Predicate,
  type Keyword,
  type MessageStep,
  type Operand,
  type Row,
  type RuleChange,
} from "./model.js";
import { formatMessage, formatPath, formatSegments, type FieldPath, type Role } from "./path.js";

const KEYWORDS: Readonly<Record<Keyword, string>> = {
  present: "present",
  absent: "absent",
  now: "the current date and time",
  fresh: "a value not used before in the run",
  valid: "well-formed",
  protected: "protected (encrypted)",
};

const ROLES: Readonly<Record<Role, string>> = {
  self: "this message",
  request: "the request",
  "peer-request": "the peer's last request",
  "peer-info": "the peer's last request with MCData-Info",
  "peer-signalling": "the peer's last SDS or FD message",
  invite: "the INVITE",
  "invite-response": "the response to the INVITE",
  "own-sdp": "the sender's SDP",
  "peer-sdp": "the peer's SDP",
  "first-chunk": "the first chunk",
  "previous-chunk": "the previous chunk",
  "token-response": "the token response",
  register: "the REGISTER",
  "register-response": "the 200 to the REGISTER",
  "security-offer": "the first REGISTER",
  "security-agreement": "the 401 to the REGISTER",
};

export function describeMessage(message: FieldPath["message"]): string {
  return typeof message === "string" ? ROLES[message] : formatMessage(message);
}

function describeReference(path: FieldPath, subject: FieldPath): string {
  const field = formatSegments(path.segments);
  if (path.message === "self") return `as ${field}`;
  const name = field === formatSegments(subject.segments) ? "" : `${path.segments.at(-1)?.name ?? ""} `;
  return `as ${name}in ${describeMessage(path.message)}`;
}

/** Gives the values behind an operand, where a capture and a PIXIT file are at hand. */
export type Lookup = (operand: Operand) => string | undefined;

function describeOperand(operand: Operand, subject: FieldPath, lookup: Lookup): string {
  if (operand.kind === "literal") return operand.text;
  const plus = operand.kind === "field" && operand.plus !== undefined ? ` plus ${operand.plus}` : "";
  const value = lookup(operand);
  if (operand.kind === "template") return value ?? operand.text;
  const name = operand.kind === "pixit" ? operand.name : describeReference(operand.path, subject) + plus;
  return value === undefined ? name : `${value} (${name})`;
}

function describeCheck(check: Check, subject: FieldPath, lookup: Lookup): string {
  if ("operands" in check) {
    const operands = check.operands.map((operand) => describeOperand(operand, subject, lookup));
    if (check.kind === "in-order") return `in the order ${operands.join(", ")}`;
    const values = operands.join(" or ");
    if (check.kind === "one-of") return values;
    if (check.kind === "count") return `exactly ${values} of them`;
    return `${check.kind === "none-of" ? "not" : check.kind.replace("-", " ")} ${values}`;
  }
  switch (check.kind) {
    case "same-as":
    case "copies":
      return (
        describeOperand({ kind: "field", path: check.path }, subject, lookup) +
        (check.reversed ? ", reversed" : "")
      );
    case "any-of":
      return check.alternatives
        .map((alternative) => {
          const path = formatPath(alternative.path);
          const name =
            path === formatPath(subject) ? "" : `${formatSegments(alternative.path.segments.slice(-1))} `;
          return name + describePredicate(alternative, lookup);
        })
        .join(", or ");
    case "closed":
      return "nothing that no row asks for";
    case "todo":
      return `to do: ${check.text}`;
    default:
      return KEYWORDS[check.kind];
  }
}

export function describePredicate(predicate: Predicate, lookup: Lookup = () => undefined): string {
  return describeCheck(predicate.check, predicate.path, lookup) + (predicate.optional ? ", if present" : "");
}

/** The guards of a row, or nothing where it always applies. */
export function describeGuards({ guards }: Row): string {
  return guards.map((guard) => `${formatPath(guard.path)} is ${describePredicate(guard)}`).join(" and ");
}

export function describeRow(row: Row): string {
  return describePredicate(row) + (row.guards.length === 0 ? "" : `, where ${describeGuards(row)}`);
}

export function describeChange({ kind, definition, path = "", shipped = "", now = "" }: RuleChange): string {
  if (kind === "replaced") return `the shipped ${definition} is replaced whole`;
  if (kind === "lost") return `${definition} loses the shipped row ${path}: ${shipped}`;
  return `${definition} changes the shipped row ${path}: was ${shipped}; is now ${now}`;
}

/** What a row can do to a verdict, whoever sends the message. */
export function consequenceClass({ basis, stimulus }: Row): "advisory" | "mandatory" | "stimulus" {
  if (!isMandatory(basis)) return "advisory";
  return stimulus ? "stimulus" : "mandatory";
}

export type Consequence = "fail" | "inconclusive" | "warning" | "unchecked";

/** What breaking a row does to its step, while the SS has otherwise kept to the test. */
export function consequenceOf(row: Row, step: MessageStep): Consequence {
  if (row.check.kind === "todo") return "unchecked";
  if (!isMandatory(row.basis)) return "warning";
  if (step.from === "UE") return "fail";
  return row.stimulus ? "inconclusive" : "warning";
}
