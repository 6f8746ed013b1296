/** Paths into a field tree: `[MESSAGE:]name[filter]/name…`. docs/reference/rules.md has the syntax. */

/** The messages that a rule can name without knowing a step's label. */
export const ROLES = [
  "self",
  "request",
  "peer-request",
  "peer-signalling",
  "peer-info",
  "invite",
  "invite-response",
  "own-sdp",
  "peer-sdp",
  "first-chunk",
  "previous-chunk",
  "token-response",
  "register",
  "register-response",
  "security-offer",
  "security-agreement",
] as const;
export type Role = (typeof ROLES)[number];

export type Filter =
  /** With `onward`, that one and all after it. */
  | { readonly index: number; readonly onward?: true }
  /** With no `child`, the value is the field's own. */
  | { readonly child: readonly string[]; readonly value?: string };

export interface Segment {
  readonly name: string;
  readonly filters: readonly Filter[];
}

export interface FieldPath {
  /** A role, or the first of some steps that was bound. */
  readonly message: Role | { readonly steps: readonly string[] };
  readonly segments: readonly Segment[];
}

export const ROOT: FieldPath = { message: "self", segments: [] };

const STEP_PREFIX = "step ";
const SEGMENT = /([^/[\]]+)((?:\[[^[\]]+\])*)(?:\/(?!$)|$)/y;

function parseMessage(text: string): FieldPath["message"] | undefined {
  if (text.startsWith(STEP_PREFIX)) return { steps: text.slice(STEP_PREFIX.length).split(" or ") };
  return ROLES.find((role) => role === text);
}

function parseFilter(text: string): Filter {
  if (/^\d+$/.test(text)) return { index: Number(text) };
  if (/^\d+-$/.test(text)) return { index: Number.parseInt(text), onward: true };
  const equals = text.indexOf("=");
  if (equals < 0) return { child: text.split("/") };
  return { child: equals === 0 ? [] : text.slice(0, equals).split("/"), value: text.slice(equals + 1) };
}

function parseSegments(text: string): Segment[] | undefined {
  const segments: Segment[] = [];
  SEGMENT.lastIndex = 0;
  while (SEGMENT.lastIndex < text.length) {
    const [, name, filters = ""] = SEGMENT.exec(text) ?? [];
    if (name === undefined) return undefined;
    segments.push({ name, filters: filters === "" ? [] : filters.slice(1, -1).split("][").map(parseFilter) });
  }
  return segments;
}

/**
 * A path without a message continues `base`. One with a message starts at that message's root,
 * and a message alone means the path `same` in it. Undefined where the text is no path.
 */
export function parsePath(
  text: string,
  base: FieldPath = ROOT,
  same: FieldPath = base,
): FieldPath | undefined {
  const colon = text.indexOf(":");
  const message = parseMessage(colon < 0 ? text : text.slice(0, colon));
  if (message !== undefined && colon < 0) return { message, segments: same.segments };
  const segments = parseSegments(message === undefined ? text : text.slice(colon + 1));
  if (segments === undefined || segments.length === 0) return undefined;
  return message === undefined
    ? { ...base, segments: [...base.segments, ...segments] }
    : { message, segments };
}

function formatFilter(filter: Filter): string {
  if ("index" in filter) return `[${filter.index}${filter.onward ? "-" : ""}]`;
  return `[${filter.child.join("/")}${filter.value === undefined ? "" : `=${filter.value}`}]`;
}

export function formatSegments(segments: readonly Segment[]): string {
  return segments.map(({ name, filters }) => name + filters.map(formatFilter).join("")).join("/");
}

export function formatMessage(message: FieldPath["message"]): string {
  return typeof message === "string" ? message : STEP_PREFIX + message.steps.join(" or ");
}

export function formatPath({ message, segments }: FieldPath): string {
  if (message === "self") return formatSegments(segments);
  return formatMessage(message) + (segments.length === 0 ? "" : `:${formatSegments(segments)}`);
}

/** Whether a formatted path is another one, or lies below it. */
export function isWithin(path: string, ancestor: string): boolean {
  return path === ancestor || path.startsWith(`${ancestor}/`) || path.startsWith(`${ancestor}[`);
}

/** Content is judged on a whole message, and everything else on each of its chunks. */
export function isContentPath(path: FieldPath): boolean {
  return path.message === "self" && path.segments[0]?.name === "body";
}
