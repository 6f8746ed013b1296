/** A step that begins with IF, ELSE IF or ELSE, and the PICS that decide whether its branch is taken. */
import type { BranchSpec } from "../../rules/read/schema.js";

export type Pics = NonNullable<BranchSpec["pics"]>;

export interface IfClause {
  readonly isElse: boolean;
  /** Empty for a bare ELSE. */
  readonly condition: string;
  /** Set where the condition is nothing but PICS that must all hold. */
  readonly pics: Pics | undefined;
}

const LONGEST_CLAUSE = 1000;
const PICS_TERM = /^(NOT )?(pc_\w+)(?: ?==? ?(true|false)| is (?:set to )?(true|false))?$/i;
/** What the UE is free to do shows only in its doing it, so the request that follows decides. */
const FREE_CHOICE = /^(?:the )?(?:UE|client)(?: \([^()]*\))? (?:wants|wishes|chooses|decides|needs)\b/i;

function picsOf(condition: string): Pics | undefined {
  // Without brackets, NOT (A AND B) would read as NOT A AND B.
  if (/NOT ?\([^()]* AND /i.test(condition)) return undefined;
  const terms = condition
    .split(/ AND /i)
    .map((term) => PICS_TERM.exec(term.replace(/[()"]/g, " ").replace(/ +/g, " ").trim()));
  if (!terms.every((term) => term !== null)) return undefined;
  return Object.fromEntries(
    terms.map(([, not, name = "", equals, is]) => [name, !not === !/false/i.test(equals ?? is ?? "")]),
  );
}

/** `rest` is what the step does, which may be nothing. */
export function splitIf(text: string): { clause?: IfClause; rest: string } {
  const match = /^(?:Check: )?(?:(ELSE) ?)?(?:IF\b(.*?)(?:,? ?\bTHEN\b[,:]?|$))?/.exec(
    text.slice(0, LONGEST_CLAUSE),
  );
  if (!match || (match[1] ?? match[2]) === undefined) return { rest: text };
  const condition = match[2]?.trim().replace(/\.$/, "") ?? "";
  const check = text.startsWith("Check: ") ? "Check: " : "";
  return {
    clause: { isElse: match[1] !== undefined, condition, pics: picsOf(condition) },
    rest: check + text.slice(match[0].length).replace(/^[ ,:.]+/, ""),
  };
}

export function isUnchecked({ condition, pics }: IfClause): boolean {
  return condition !== "" && !pics && !FREE_CHOICE.test(condition);
}

/** More ways than this make a draft that nobody can review. */
const MOST_WAYS = 8;

/** The ways in which none of the conditions holds. Nothing where there are too many. */
export function waysToMissAll(conditions: readonly Pics[]): Pics[] | undefined {
  let ways: Pics[] = [{}];
  for (const pics of conditions) {
    ways = ways.flatMap((way) => {
      const terms = Object.entries(pics);
      if (terms.some(([name, value]) => way[name] === !value)) return [way];
      return terms.filter(([name]) => !(name in way)).map(([name, value]) => ({ ...way, [name]: !value }));
    });
    if (ways.length > MOST_WAYS) return undefined;
  }
  return ways;
}
