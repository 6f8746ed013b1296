/** The core rules as text, for `rules list` and `rules show`. */
import { InputError } from "../../common/errors.js";
import { groupBy } from "../../common/grouping.js";
import { didYouMean } from "../../common/nearest.js";
import { familyOf, type CoreRule } from "../../rules/core/model.js";
import { describePredicate } from "../../rules/describe.js";
import type { Predicate, RuleSet } from "../../rules/model.js";
import { formatPath } from "../../rules/path.js";
import { cell, hanging, joinBlocks } from "./layout.js";

const ID_WIDTH = 38;

export function renderCoreFamilies({ core }: RuleSet): string {
  const families = [...groupBy(core, ({ id }) => familyOf(id))].map(
    ([family, rules]) => `${family} ${rules.length}`,
  );
  return joinBlocks([
    hanging(
      "",
      `${core.length} core rules stand beneath the test cases, and are what "mcverdict audit" applies: ${families.join(", ")}. "mcverdict rules list --core" lists them.`,
    ),
  ]);
}

export function renderCoreList(rules: readonly CoreRule[]): string {
  return joinBlocks([
    rules.flatMap(({ id, severity, finding }) =>
      hanging(`${id.padEnd(ID_WIDTH)} ${cell(severity, 8)}`, finding),
    ),
  ]);
}

function inTestCase({ severity, inCheck, problems, exceptSs }: CoreRule): string {
  if (problems) return "the same problems are reported at the step, whatever is set here";
  if (severity === "off" || inCheck === "off") return "not applied";
  if (severity === "note") return "a note";
  const ofUe = severity === "error" && inCheck === "fail" ? "fails the UE" : "warns of the UE";
  return `${ofUe}; ${exceptSs ? "not applied to" : "warns of"} the SS`;
}

function renderCoreRule(rule: CoreRule): string {
  const { id, finding, messages, from, to, each, guards, rows, problems, about, changedAt, place } = rule;
  const detail = (name: string, texts: readonly (string | undefined | false)[]): string[] =>
    texts
      .filter((text) => typeof text === "string")
      .flatMap((text, index) => hanging(cell(index === 0 ? `  ${name}` : "", 18), text));
  const inWords = (predicate: Predicate): string =>
    `${formatPath(predicate.path)}: ${describePredicate(predicate)}`;
  const sides = `${from ? ` from a ${from}` : ""}${to ? ` to a ${to}` : ""}`;
  return joinBlocks([
    [
      ...hanging("", `${id}  ${finding}`),
      ...detail("applies to", [messages.map(({ text }) => text).join(", ") + sides]),
      ...detail("for each", [each && formatPath(each)]),
      ...detail("only if", guards.map(inWords)),
      ...detail("expected", [
        ...rows.map(inWords),
        problems &&
          `no ${problems === "remark" ? "remark" : "malformed field"} from the decoder${about === undefined ? "" : ` in ${about}`}`,
      ]),
      ...detail("at fault", [rule.blamesReceiver && "the receiver"]),
      ...detail("source", [`${rule.source} [${rule.basis}]; ${place}`]),
      ...detail("in an audit", [
        rule.severity + (changedAt === undefined || changedAt === place ? "" : `, as set at ${changedAt}`),
      ]),
      ...detail("in a test case", [inTestCase(rule)]),
    ],
  ]);
}

/** Undefined where the name is neither a core rule's nor a family's, and does not look like one. */
export function renderCoreNamed(name: string, { core }: RuleSet): string | undefined {
  const wanted = name.toLowerCase();
  const rule = core.find(({ id }) => id.toLowerCase() === wanted);
  if (rule) return renderCoreRule(rule);
  const family = core.filter(({ id }) => familyOf(id).toLowerCase() === wanted.replace(/\/$/, ""));
  if (family.length > 0) return renderCoreList(family);
  if (!name.includes("/")) return undefined;
  throw new InputError(
    `no core rule ${name}${didYouMean(
      name,
      core.map(({ id }) => id),
    )}`,
  );
}
