/** Header fields to header lines, for SIP, MSRP, HTTP and MIME. */
import { groupBy } from "../../common/grouping.js";
import { allNamed, sentName, valueOf, type FieldValues } from "../fields/field-values.js";
import type { HeaderTable } from "./block.js";
import { TOKEN } from "./syntax.js";

export const CRLF = "\r\n";

/** Children that a reader makes of the main value, and that are therefore no parameters. */
const NOT_PARAMETERS = /^(?:display-name|secret|host|port|user|sent-by|uri)$/;
/** Digest writes these without quotes (RFC 3261 25.1). */
const BARE_AUTH_PARAMETERS = new Set(["algorithm", "nc", "stale"]);

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

/** A feature tag has one quoted list, whose items are tokens (RFC 3840 9, TS 24.229 7.9.2). */
function featureTag(name: string, values: readonly string[]): string {
  const items = values.map((value) => (value.startsWith("<") ? value : value.replaceAll(":", "%3A")));
  return `;${name}=${quoted(items.join(","))}`;
}

export function encodeParameters(fields: readonly FieldValues[]): string {
  return Array.from(groupBy(fields, sentName), ([name, same]) => {
    const values = same.map(({ value = "" }) => value);
    const [value = ""] = values;
    if (value === "") return `;${name}`;
    if (name.startsWith("+")) return featureTag(name, values);
    return `;${name}=${TOKEN.test(value) && name !== "text" ? value : quoted(value)}`;
  }).join("");
}

function parametersOf({ children }: FieldValues, ...taken: string[]): string {
  return encodeParameters(children.filter(({ name }) => !NOT_PARAMETERS.test(name) && !taken.includes(name)));
}

function via(field: FieldValues): string {
  const [protocol = "", transport = "", sentBy = ""] = ["protocol", "transport", "sent-by"].map((name) =>
    valueOf(field, name),
  );
  return `${protocol}/${transport} ${sentBy}${parametersOf(field, "protocol", "transport")}`;
}

/** Credentials and challenges: a scheme, and then a token or a list of parameters. */
function authentication(field: FieldValues): string {
  const isBare = (name: string): boolean =>
    BARE_AUTH_PARAMETERS.has(name) || (name === "qop" && field.name.endsWith("Authorization"));
  const parameters = field.children
    .filter(({ name }) => name !== "token")
    .map(({ name, value = "" }) => `${name}=${isBare(name) ? value : quoted(value)}`);
  const rest = parameters.length > 0 ? parameters.join(", ") : (valueOf(field, "token") ?? "");
  return `${field.value ?? ""} ${rest}`;
}

function address(field: FieldValues): string {
  const display = valueOf(field, "display-name");
  return `${display === undefined ? "" : `${quoted(display)} `}<${field.value ?? ""}>${parametersOf(field)}`;
}

function headerValue(field: FieldValues, table: HeaderTable): string {
  const { name, value = "" } = field;
  const part = (child: string): string => valueOf(field, child) ?? "";
  if (name === "Via" && table.headers.Via) return via(field);
  if (name === "CSeq") return `${part("number")} ${part("method")}`;
  if (name === "Byte-Range") return `${part("start")}-${part("end")}/${part("total")}`;
  if (/Authorization$|Authenticate$/.test(name)) return authentication(field);
  if (/(?:Location|Referer|-Path)$/.test(name)) return value;
  const kind = table.headers[name]?.kind;
  if (kind === "time") return new Date(value).toUTCString();
  if (kind === "uri") return value === "*" ? value : address(field);
  return kind === "token" || kind === "number" ? value + parametersOf(field) : value;
}

/** Values with parameters get a line each, for the reader's sake. Plain ones of a list share a line. */
export function encodeHeaders(fields: readonly FieldValues[], table: HeaderTable): string {
  const lines = Array.from(
    groupBy(fields, ({ name }) => name),
    ([name, same]) => {
      const values = same.map((field) => headerValue(field, table));
      if (name.endsWith("-Path")) return [`${name}: ${values.join(" ")}`];
      const isPlainList = table.headers[name]?.split && values.every((value) => !value.includes(";"));
      return (isPlainList ? [values.join(", ")] : values).map((value) => `${name}: ${value}`);
    },
  );
  return lines
    .flat()
    .map((line) => line + CRLF)
    .join("");
}

/** The headers, with those that describe the content last. A Content-Length that is there is made true. */
export function withContentHeaders(
  header: FieldValues | undefined,
  contentType: FieldValues | undefined,
  length: number,
): FieldValues[] {
  const others = header?.children.filter(({ name }) => !/^Content-(?:Type|Length)$/i.test(name)) ?? [];
  const lengths = allNamed(header, "Content-Length").map((field) => ({ ...field, value: String(length) }));
  return [...others, ...(contentType ? [contentType] : []), ...lengths];
}
