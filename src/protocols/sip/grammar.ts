/**
 * Breaches of RFC 3261 25.1 that leave a header's value readable. Each function takes the unfolded value,
 * and returns words that complete "The X header …", or nothing where the value is sound.
 */

const WORD = "[\\w.!%*+`'~()<>:\\\\\"/[\\]?{}-]+";
const CALL_ID = new RegExp(`^${WORD}(?:@${WORD})?$`);
const TOKEN = /^[\w.!%*+`'~-]+$/;
const TOKEN_OR_HOST = /^(?:[\w.!%*+`'~-]+|\[?[\da-f:.]+\]?)$/i;
/** None, or a sound tag or branch alone. */
const USUAL_PARAMETERS = /^[^;"]*(?:;(?:tag|branch)=[\w.-]+)?$/;
const QUOTED = /"(?:[^"\\]|\\.)*"/gs;
/** Parameters that must have a token as their value. */
const IDENTIFIERS = new Set(["tag", "branch"]);
/** The official test suite looks for each ICSI in a parameter of its own, so a UE that it passes repeats this one. */
const REPEATABLE = "+g.3gpp.icsi-ref";
/** Bounds the search for a repeated name. */
const MOST_PARAMETERS = 100;

/** What is quoted may hold anything, so only its quotes are kept. */
function withEmptyQuotes(text: string): string {
  return text.includes('"') ? text.replace(QUOTED, '""') : text;
}

export function callIdSlip(text: string): string | undefined {
  return CALL_ID.test(text) ? undefined : "holds white space, or another character that it may not have";
}

/** Looks at what follows the first semicolon. */
export function parameterSlip(text: string): string | undefined {
  if (USUAL_PARAMETERS.test(text)) return undefined;
  const seen: string[] = [];
  for (const parameter of withEmptyQuotes(text).split(";").slice(1, MOST_PARAMETERS)) {
    const equals = parameter.indexOf("=");
    const name = (equals < 0 ? parameter : parameter.slice(0, equals)).trim().toLowerCase();
    const value = equals < 0 ? undefined : parameter.slice(equals + 1).trim();
    if (!TOKEN.test(name)) return "has a parameter without a valid name";
    if (seen.includes(name) && name !== REPEATABLE) return `has the parameter ${name} twice`;
    seen.push(name);
    if (value === "" || (value === undefined && IDENTIFIERS.has(name))) return `has an empty ${name}`;
    // The reader of feature tags reports one that lacks its quotes.
    if (value === undefined || name.startsWith("+")) continue;
    const isSound = IDENTIFIERS.has(name) ? TOKEN.test(value) : value === '""' || TOKEN_OR_HOST.test(value);
    if (!isSound) return `has a character in its ${name} that a token may not have`;
  }
  return undefined;
}

export function addressSlip(text: string): string | undefined {
  const bare = withEmptyQuotes(text);
  const [open, close] = [bare.indexOf("<"), bare.indexOf(">")];
  if (open < 0) {
    const hasHeaders = /^[^;]*\?/.test(bare);
    return hasHeaders ? "has a URI with a question mark outside angle brackets" : parameterSlip(bare);
  }
  const displayName = bare.slice(0, open).trim();
  if (displayName !== '""' && !/^[\w.!%*+`'~ \t-]*$/.test(displayName))
    return "has a display name that needs quotes";
  if (/\s/.test(bare.slice(open, close))) return "has white space inside its angle brackets";
  return parameterSlip(bare.slice(close));
}

export function routeSlip(text: string): string | undefined {
  return text.includes("<") ? addressSlip(text) : "has a URI without angle brackets";
}
