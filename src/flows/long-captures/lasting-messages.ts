/**
 * Chooses, among messages that have been judged, those that a later run may still refer to: the registration, the
 * sign-in with its tokens and keys, the start of each open dialog, and the latest transaction of every other kind.
 * Only the bytes are looked at, since decoding a message may take the very keys that depend on this.
 */
import { groupBy } from "../../common/grouping.js";
import type { Message } from "../../protocols/message.js";
import { roleOf } from "../../protocols/protocols.js";
import { hostPairOf } from "./foreign-sip.js";

const SIGN_IN_WORDS = /access_token|response_type=|[?&]code=|kms|mikey|gktp|xcap/i;
const SEARCHED_BYTES = 32_768;
/** Anything longer that is no part of a sign-in is a file. */
const LONGEST_KEPT_BYTES = 256 * 1024;
/** How many of one kind are kept for a pair of hosts. A UE may hold a key for each group and each peer. */
const KEPT = { signIn: 16, openDialog: 16, registration: 4, other: 1 } as const;
const MOST_TRANSACTIONS = 2000;

interface Transaction {
  readonly messages: readonly Message[];
  readonly use: keyof typeof KEPT;
  /** Equal for transactions of which the later one outdates the earlier. */
  readonly kind: string;
}

function methodOf({ cseq }: Message): string {
  return cseq?.trim().split(/\s+/)[1] ?? "";
}

function transactionOf(message: Message): unknown {
  const { callId, cseq = "", answers } = message;
  // An ACK has the number of its INVITE.
  return callId === undefined ? (answers ?? message) : `${callId} ${cseq.replace("ACK", "INVITE")}`;
}

function useOf(messages: readonly Message[], method: string): Transaction["use"] {
  if (method === "REGISTER") return "registration";
  if (method === "INVITE") return "openDialog";
  const isOfSignIn = messages.some(({ raw }) =>
    SIGN_IN_WORDS.test(raw.bytes.toString("latin1", 0, SEARCHED_BYTES)),
  );
  return isOfSignIn ? "signIn" : "other";
}

function describe(first: Message, messages: readonly Message[]): Transaction {
  const method = methodOf(first);
  const use = useOf(messages, method);
  const target =
    roleOf(first.protocol) === "client-server"
      ? /^\S+ ([^\s?]*)/.exec(first.raw.bytes.toString("latin1", 0, 512))?.[1]
      : "";
  const kind = [hostPairOf(first), first.source.address, use, method, target, messages.at(-1)?.start].join(
    " ",
  );
  return { messages, use, kind };
}

/** `messages` are in the order of the capture. Of hosts that are no UE yet, only registrations and sign-ins last. */
export function lastingMessages(
  messages: readonly Message[],
  isOfUe: (message: Message) => boolean,
): Message[] {
  const released = new Set(messages.flatMap((one) => (methodOf(one) === "BYE" ? one.callId : [])));
  const candidates = messages.filter(
    ({ protocol, callId }) =>
      roleOf(protocol) === "client-server" || (roleOf(protocol) === "signalling" && !released.has(callId)),
  );
  const transactions = [...groupBy(candidates, transactionOf).values()].flatMap((own) => {
    const [first] = own;
    if (!first) return [];
    const transaction = describe(first, own);
    const isAlwaysKept = transaction.use === "signIn" || transaction.use === "registration";
    const isSmall = own.every(({ raw }) => raw.bytes.length <= LONGEST_KEPT_BYTES);
    return isAlwaysKept || (isSmall && isOfUe(first))
      ? [{ ...transaction, isOfUe: isOfUe(first), isAlwaysKept }]
      : [];
  });
  const rank = (one: (typeof transactions)[number]): number =>
    2 * Number(one.isOfUe) + Number(one.isAlwaysKept);
  const latest = new Set(
    [...groupBy(transactions, ({ kind }) => kind).values()].flatMap((own) =>
      own.slice(-KEPT[own[0]?.use ?? "other"]),
    ),
  );
  return transactions
    .filter((one) => latest.has(one))
    .sort((a, b) => rank(a) - rank(b))
    .slice(-MOST_TRANSACTIONS)
    .flatMap((one) => one.messages);
}
