/** Chooses messages by party, method, status, Call-ID, conversation and time, for `flows` and the terminal UI. */
import { isIP } from "node:net";
import { InputError } from "../../common/errors.js";
import { didYouMean } from "../../common/nearest.js";
import { formatEndpoint, type Endpoint } from "../../network/traffic.js";
import type { Message } from "../../protocols/message.js";
import type { FloorMessage } from "../../protocols/rtcp/floor-control.js";
import { roleOf } from "../../protocols/protocols.js";
import { allMessages } from "../listing.js";
import type { Recording } from "../recording.js";
import { readConversations, type Conversations } from "./conversations.js";
import { floorControlOf } from "./floor-control.js";
import { Peers, type Ends } from "./peers.js";

export const FILTER_KEYS = ["party", "method", "status", "callId", "conversation", "since", "until"] as const;
type FilterKey = (typeof FILTER_KEYS)[number];

/** As typed. A message must fit every key that is given, and one of that key's values. */
export type MessageFilter = Partial<Record<FilterKey, readonly string[] | undefined>>;

type Test = (message: Message) => boolean;

const MOST_IDS_NAMED = 3;

function nameOf(key: FilterKey): string {
  return key === "callId" ? "call-id" : key;
}

export function isFiltering(filter: MessageFilter): boolean {
  return FILTER_KEYS.some((key) => filter[key]?.length);
}

/** Reads a filter that is typed on one line, such as `method=INVITE status=4xx`. */
export function parseFilter(text: string): MessageFilter {
  const filter: MessageFilter = {};
  for (const word of text.split(/\s+/).filter((one) => one !== "")) {
    const [, name = word, value] = /^([^=]*)=(.+)$/.exec(word) ?? [];
    const key = FILTER_KEYS.find((one) => nameOf(one) === name.toLowerCase());
    const names = FILTER_KEYS.map(nameOf);
    if (!key || value === undefined)
      throw new InputError(
        `"${word}" is no filter${key ? "" : didYouMean(name, names)}: write NAME=VALUE, with ${names.join(", ")}`,
      );
    filter[key] = [...(filter[key] ?? []), value];
  }
  return filter;
}

function passes<Item>(item: Item, tests: readonly (readonly ((item: Item) => boolean)[])[]): boolean {
  return tests.every((any) => any.length === 0 || any.some((test) => test(item)));
}

function refuse(key: FilterKey, value: string, expected: string): never {
  throw new InputError(`${nameOf(key)} "${value}": ${expected}`);
}

/** What a request and its responses have in common, on one hop. */
function transactionOf(message: Message): unknown {
  const { protocol, isRequest, source, destination, callId, cseq, transaction, answers } = message;
  if (["client-server", "peer-to-peer"].includes(roleOf(protocol))) return answers ?? message;
  return `${(isRequest ? source : destination).address} ${transaction ?? `${callId ?? ""} ${cseq?.replace(/\s+/g, " ") ?? ""}`}`;
}

/** A recording's messages with their peers and conversations, each worked out when it is first needed. */
export class MessageSearch {
  readonly messages: readonly Message[];
  private knownPeers: Peers | undefined;
  private knownConversations: Conversations | undefined;

  constructor(
    private readonly recording: Recording,
    private readonly ue?: string,
  ) {
    this.messages = allMessages(recording);
  }

  get peers(): Peers {
    return (this.knownPeers ??= new Peers(this.messages, this.recording.keyring, this.ue));
  }

  get conversations(): Conversations {
    return (this.knownConversations ??= readConversations(this.recording, this.peers));
  }

  /** In frame order. Throws an InputError for a value that cannot be meant. */
  select(filter: MessageFilter): readonly Message[] {
    const tests = FILTER_KEYS.map((key) =>
      (filter[key] ?? []).map((value) => this.testOf(key, value.trim())),
    );
    return this.messages.filter((message) => passes(message, tests));
  }

  /** Floor control has no method, status or conversation, so a filter on those leaves none. */
  selectFloorControl(filter: MessageFilter): FloorMessage[] {
    if ([filter.method, filter.status, filter.conversation].some((values) => values?.length)) return [];
    const { party = [], callId = [], since = [], until = [] } = filter;
    const tests: ((message: FloorMessage) => boolean)[][] = [
      party.map((value) => this.partyTest(value)),
      callId.map((value) => (message) => message.callId?.includes(value) ?? false),
      since.map((value) => this.timeTest("since", value)),
      until.map((value) => this.timeTest("until", value)),
    ];
    return floorControlOf(this.recording).filter((message) => passes(message, tests));
  }

  private testOf(key: FilterKey, value: string): Test {
    switch (key) {
      case "party":
        return this.partyTest(value);
      case "method": {
        const method = value.toUpperCase();
        const isNamed: Test = ({ isRequest, start, cseq }) =>
          (isRequest ? start : cseq?.split(/\s+/).at(-1))?.toUpperCase() === method;
        return this.withTransactions(isNamed);
      }
      case "status":
        if (!/^[1-9](?:\d\d|xx)$/i.test(value))
          refuse(key, value, "expected a code such as 403, or a class such as 4xx");
        return this.withTransactions(
          ({ isRequest, start }) => !isRequest && start.startsWith(value.replace(/xx/i, "")),
        );
      case "callId":
        return (message) =>
          [message, ...this.peers.pathOwnersOf(message).map(({ sdp }) => sdp)].some(({ callId }) =>
            callId?.includes(value),
          );
      case "conversation": {
        const messages = this.conversations.messagesWith(this.conversationId(value));
        return (message) => messages.has(message);
      }
      case "since":
      case "until":
        return this.timeTest(key, value);
    }
  }

  /** Times are shown to the millisecond, and the time that is shown for a message takes it in. */
  private timeTest(key: "since" | "until", value: string): (message: Pick<Message, "last">) => boolean {
    const time = this.timeOf(key, value);
    return ({ last }) => (key === "since" ? last.time - time : time - last.time) > -0.0005;
  }

  private withTransactions(test: Test): Test {
    const chosen = new Set(this.messages.filter(test).map(transactionOf));
    return (message) => chosen.has(transactionOf(message));
  }

  private partyTest(value: string): (message: Ends) => boolean {
    const side = value.toLowerCase();
    if (side === "client" || side === "server")
      return (message) => this.peers.senderOf(message).side === side;
    const [, host = value, port] = /^\[(.*)\](?::(\d+))?$/.exec(value) ?? /^([^:]*):(\d+)$/.exec(value) ?? [];
    if (isIP(host) === 0 || host.includes("%"))
      refuse("party", value, "expected an IP address, with or without a port, or client or server");
    const address = isIP(host) === 6 ? new URL(`http://[${host}]`).hostname.slice(1, -1) : host;
    const isNamed = (end: Endpoint): boolean =>
      port === undefined
        ? end.address === address
        : formatEndpoint(end) === formatEndpoint({ address, port: Number(port) });
    return ({ source, destination }) => isNamed(source) || isNamed(destination);
  }

  private conversationId(value: string): string {
    const ids = this.conversations.idsStartingWith(value);
    const [id, other] = ids;
    if (id === undefined)
      refuse(
        "conversation",
        value,
        'no Conversation ID or Message ID that can be read begins so; "mcverdict audit" lists them',
      );
    if (other !== undefined)
      refuse(
        "conversation",
        value,
        `${ids.length} IDs begin so, such as ${ids.slice(0, MOST_IDS_NAMED).join(", ")}`,
      );
    return id;
  }

  /** Seconds since 1970. A time of day is in UTC, on the day on which the capture begins or the next. */
  private timeOf(key: FilterKey, value: string): number {
    const start = this.recording.first?.time ?? 0;
    if (/^\d+(?:\.\d+)? ?s?$/.test(value)) return start + Number.parseFloat(value);
    const isTimeOfDay = /^\d\d:\d\d(?::\d\d(?:\.\d+)?)?$/.test(value);
    const iso = isTimeOfDay
      ? `${new Date(start * 1000).toISOString().slice(0, 10)}T${value}`
      : value.replace(" ", "T");
    const time = /^\d{4}-\d\d-\d\dT/.test(iso)
      ? Date.parse(/(?:Z|[+-]\d\d:\d\d)$/.test(iso) ? iso : `${iso}Z`) / 1000
      : NaN;
    if (Number.isNaN(time))
      refuse(
        key,
        value,
        "expected seconds since the first frame, such as 12.5, or a UTC time, such as 09:30:00",
      );
    const nextDay = time + 86_400;
    return isTimeOfDay && time < start && nextDay <= (this.recording.last?.time ?? start) ? nextDay : time;
  }
}
