/** From a request's rows: what tells it from others of its method, and what tells its test case from others. */
import { isMandatory, type Row } from "../../rules/model.js";
import { formatPath } from "../../rules/path.js";
import type { PredicatesSpec, RuleFileSpec } from "../../rules/read/schema.js";
import type { Message } from "../draft-model.js";
import { literalsOf } from "./step-prose.js";

export interface Request {
  readonly message: Message;
  readonly rows: readonly Row[];
}

type Recognise = NonNullable<RuleFileSpec["recognise"]>;

const MESSAGE_TYPE = "body/signalling/message-type";
const NOTIFICATION_TYPE = "body/signalling/notification-type";
const CONTENT_TYPE = "body/payload/payload/content-type";
const INFO = "body/mcdata-info";
const REQUEST_TYPE = `${INFO}/mcdata-Params/request-type`;
export const REQUEST_TYPES = "request-types";

function rowAt({ rows }: Request, path: string, kind: Row["check"]["kind"]): Row | undefined {
  return rows.find(
    (row) => row.check.kind === kind && row.guards.length === 0 && formatPath(row.path) === path,
  );
}

function valueAt(request: Request, path: string, mustBind = false): string | undefined {
  const row = rowAt(request, path, "one-of");
  const values = row && (!mustBind || isMandatory(row.basis)) ? literalsOf(row) : [];
  return values.length === 1 ? values[0] : undefined;
}

/** A message is bound by what it is, so no value that a UE may get wrong is used unless two steps need it. */
function knownBy(request: Request, all: readonly Request[]): PredicatesSpec | undefined {
  const notification = valueAt(request, NOTIFICATION_TYPE);
  const isRival = (other: Request): boolean =>
    other.message.from === request.message.from &&
    (valueAt(other, NOTIFICATION_TYPE) ?? notification) !== notification;
  if (notification !== undefined && all.some(isRival)) return { [NOTIFICATION_TYPE]: notification };
  const type = valueAt(request, MESSAGE_TYPE);
  if (type !== undefined) return { [MESSAGE_TYPE]: type };
  if (rowAt(request, "data", "absent")) return { body: "absent" };
  if (!rowAt(request, INFO, "present")) return undefined;
  return {
    [INFO]: "present",
    ...(rowAt(request, "body/signalling", "absent") && { "body/signalling": "absent" }),
  };
}

/** Gives the requests that are left without a way to be told from another. */
export function draftKnownBy(requests: readonly Request[]): Message[] {
  const unknown = requests.filter((request) => {
    const { from, given, spec } = request.message;
    const predicates = knownBy(request, requests);
    if (predicates) spec["known-by"] = predicates;
    // READ is sent when the user has looked, whenever that is.
    if (from === "UE" && !given && !spec.timer && valueAt(request, NOTIFICATION_TYPE) === "READ")
      spec["waits-on-user"] = true;
    return !predicates && !given?.["known-by"];
  });
  const kind = ({ message }: Request): string => `${message.from} ${message.protocol} ${message.start}`;
  return unknown
    .filter(
      (request) =>
        // Without a known-by, a fetch is taken for another application's.
        request.message.start === "GET" ||
        requests.some((other) => other !== request && kind(other) === kind(request)),
    )
    .map(({ message }) => message);
}

function addClauses(request: Request, to: Required<Recognise>, hasRequestTypes: boolean): void {
  const { key, from, protocol, start, spec, given, mayBeSkipped } = request.message;
  const at = (predicates: PredicatesSpec): PredicatesSpec =>
    Object.fromEntries(
      Object.entries(predicates).map(([path, predicate]) => [`step ${key}:${path}`, predicate]),
    );
  const name = `${protocol} ${start} from the ${from}`;
  const type = valueAt(request, REQUEST_TYPE);
  // An optional request says little by being there, so it counts only with its own request type.
  const sign =
    mayBeSkipped && type !== undefined ? { [REQUEST_TYPE]: type } : (spec["known-by"] ?? given?.["known-by"]);
  if (sign) to.signs.push({ name: `a ${name}, as in step ${request.message.label}`, if: at(sign) });
  if (mayBeSkipped) return;
  const others = to["other-services"];
  if (type !== undefined && hasRequestTypes) {
    const predicates = { [REQUEST_TYPE]: [{ "one-of": [{ list: REQUEST_TYPES }] }, { "none-of": [type] }] };
    others.push({ name: `a ${name} with another request type`, if: at(predicates) });
  }
  const content = valueAt(request, CONTENT_TYPE, true);
  if (content !== undefined)
    others.push({
      name: `a ${name} with another payload content type`,
      if: at({ [CONTENT_TYPE]: { "none-of": [content] } }),
    });
}

/** From the requests that can open a run: all up to the first that must come. */
export function draftRecognition(requests: readonly Request[], hasRequestTypes: boolean): Recognise {
  const recognise = { signs: [], "other-services": [] };
  const last = requests.findIndex(({ message }) => !message.mayBeSkipped);
  const openers = requests.slice(0, last < 0 ? undefined : last + 1);
  for (const request of openers.filter(({ message }) => message.from === requests[0]?.message.from))
    addClauses(request, recognise, hasRequestTypes);
  return recognise["other-services"].length > 0 ? recognise : { signs: recognise.signs };
}
