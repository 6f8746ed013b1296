/** The `core` sections of all rule files, to one list. A user's entry adds a rule, replaces one or changes its severity. */
import { didYouMean } from "../../common/nearest.js";
import { ANY_PROTOCOL, parseMessageName, PROTOCOL_NAMES, PROTOCOLS } from "../../protocols/protocols.js";
import { compilePath, compilePredicates } from "../predicates/compile-predicates.js";
import type { Library } from "../read/library.js";
import { isMandatory, type Predicate, type RuleChange } from "../model.js";
import { ROOT } from "../path.js";
import { pathsOf, predicatesWithin } from "../references.js";
import type { CoreRuleSpec } from "../read/schema.js";
import type { Site } from "../read/site.js";
import { CONVERSATION, type CoreRule, type MessageSelector } from "./model.js";

const ID = /^[a-z\d][a-z\d-]*\/[a-z\d][a-z\d.-]*$/i;
/** The messages that can be found without a test case's steps. */
const ROLES = [
  "self",
  "request",
  "invite",
  "invite-response",
  "own-sdp",
  "peer-sdp",
  "first-chunk",
  "previous-chunk",
];
const SETTINGS = ["severity", "in-check"];

function parseSelector(text: string): MessageSelector | undefined {
  if (text === CONVERSATION) return { text, protocol: CONVERSATION };
  const [, label, start, answers] = /^(\S+)(?: (.+?))?(?: to ([A-Z]+))?$/.exec(text) ?? [];
  const protocol = PROTOCOL_NAMES.find((name) => PROTOCOLS[name].label === label);
  const isKnown =
    start === undefined ||
    ["request", "response"].includes(start) ||
    parseMessageName(`${label ?? ""} ${start}`);
  const isResponse = /^(?:response|\d..)$/.test(start ?? "");
  return protocol && isKnown && (isResponse || answers === undefined)
    ? { text, protocol, start, answers }
    : undefined;
}

function compileSelectors(texts: readonly string[], site: Site): MessageSelector[] {
  const selectors = texts.flatMap((text) => {
    const selector = parseSelector(text);
    if (!selector) {
      site.complain(
        `"${text}" names no message: write ${ANY_PROTOCOL}, alone or as in "SIP INVITE", "SIP request" or "SIP 2xx to INVITE"; or "${CONVERSATION}"`,
      );
    }
    return selector ?? [];
  });
  if (selectors.length > 1 && texts.includes(CONVERSATION))
    site.complain(`"${CONVERSATION}" must stand alone`);
  return selectors;
}

/** A path that the rule could never see would make it hold, or break, for every message. */
function checkReach(predicates: readonly Predicate[], isConversation: boolean, site: Site): void {
  for (const { message, segments } of predicates.flatMap(pathsOf)) {
    const isLeg = message === "self" && segments[0]?.name === "leg";
    if (typeof message !== "string" || !ROLES.includes(message))
      site.complain(`a core rule can name only these messages: ${ROLES.join(", ")}`);
    else if (message !== "self" && segments[0]?.name === "flow")
      site.complain("the fields below flow are those of the message itself");
    else if (isLeg !== isConversation)
      site.complain(`a rule about a ${CONVERSATION} reads the fields below leg, and no other rule does`);
  }
  if (predicates.flatMap(predicatesWithin).some(({ check }) => check.kind === "fresh"))
    site.complain('"fresh" needs the run of a test case');
}

function compileRule(id: string, spec: CoreRuleSpec, library: Library, site: Site): CoreRule {
  const { finding = "", source = "", basis = "core", problems, about, from, to } = spec;
  if (!ID.test(id)) site.complain(`the id of a core rule is a family and a name, such as lab/user-agent`);
  const lacking = (["finding", "message", "source"] as const).filter((key) => spec[key] === undefined);
  if (lacking.length > 0) site.complain(`a core rule needs ${lacking.join(" and ")}`);
  if ((Object.keys(spec.rows ?? {}).length === 0) === (problems === undefined))
    site.complain("a core rule needs either rows or problems");
  if (problems && (spec.if ?? spec.each ?? spec.blames ?? from ?? to))
    site.complain("a rule with problems takes no if, each, blames, from or to");
  const pathAt = (key: string, text: string): ReturnType<typeof compilePath> =>
    compilePath(text, { library, site: site.at(key), base: ROOT });
  if (about !== undefined) pathAt("about", about);
  const messages = compileSelectors(spec.message ?? [], site.at("message"));
  const guards = compilePredicates(spec.if, library, site.at("if"));
  const rows = compilePredicates(spec.rows, library, site.at("rows"));
  checkReach([...guards, ...rows], messages[0]?.protocol === CONVERSATION, site);
  return {
    ...{ id, finding, source, basis, messages, from, to, guards, rows, problems, about },
    severity: spec.severity ?? (isMandatory(basis) ? "error" : "warning"),
    inCheck: spec["in-check"] ?? "fail",
    exceptSs: spec["except-ss"] ?? false,
    blamesReceiver: spec.blames === "receiver",
    each: spec.each === undefined ? undefined : pathAt("each", spec.each),
    place: site.place,
    changedAt: site.isUsers ? site.place : undefined,
  };
}

function effectOf({ severity, inCheck }: CoreRule): string {
  return severity === "off" || inCheck === "fail" ? severity : `${severity}, in a test case ${inCheck}`;
}

export function compileCoreRules(library: Library): { rules: CoreRule[]; changes: RuleChange[] } {
  const changes: RuleChange[] = [];
  const entries = library.files.flatMap(({ spec: file, site }) =>
    Object.entries(file.core ?? {}).map(([id, spec]) => ({
      id,
      spec: typeof spec === "string" ? { severity: spec } : spec,
      site: site.at("core", id),
    })),
  );
  const rules = new Map<string, CoreRule>();
  const places = new Map<string, Site>();
  const isSetting = ({ spec }: (typeof entries)[number]): boolean =>
    Object.keys(spec).length > 0 && Object.keys(spec).every((key) => SETTINGS.includes(key));
  const refuseRepeat = (key: string, id: string, site: Site): void => {
    const earlier = places.get(key);
    if (earlier?.isUsers === site.isUsers) site.complain(`core rule ${id} is also at ${earlier.place}`);
    places.set(key, site);
  };
  for (const { id, spec, site } of entries.filter((entry) => !isSetting(entry))) {
    refuseRepeat(id, id, site);
    if (site.isUsers && rules.get(id)?.changedAt === undefined && rules.has(id))
      changes.push({ kind: "replaced", definition: `core rule ${id}`, place: site.place });
    rules.set(id, compileRule(id, spec, library, site));
  }
  for (const { id, spec, site } of entries.filter(isSetting)) {
    refuseRepeat(`setting of ${id}`, id, site);
    const rule = rules.get(id);
    const { severity, "in-check": inCheck }: CoreRuleSpec = spec;
    if (!rule) {
      if (library.isWhole) site.complain(`no core rule ${id}${didYouMean(id, rules.keys())}`);
      continue;
    }
    const { place } = site;
    const changed = {
      ...rule,
      severity: severity ?? rule.severity,
      inCheck: inCheck ?? rule.inCheck,
      changedAt: place,
    };
    const [shipped, now] = [effectOf(rule), effectOf(changed)];
    rules.set(id, changed);
    if (shipped !== now && rule.changedAt === undefined)
      changes.push({ kind: "changed", definition: "the core rule set", path: id, shipped, now, place });
  }
  return { rules: [...rules.values()], changes };
}
