/**
 * Cuts one client's messages into its sign-ins, each of which lasts until the next begins.
 *
 * A sign-in has a registration and a login, in either order. The next one begins where the client starts
 * afresh one of the two that it has already completed. Only the bytes are looked at, since decoding a
 * message may take the very keys that depend on this.
 */
import type { Message } from "../message.js";

type Half = "registration" | "login";

/** A login's requests and answers are short. */
const SEARCHED_BYTES = 16_384;
/** A re-registration answers the last challenge, or at least stays inside the security association. */
const RE_REGISTRATION = /\nsecurity-verify[ \t]*:|\bresponse[ \t]*=[ \t]*"\w/i;
const AUTHENTICATION_REQUEST = /[?&\n]response_type=/;
const AUTHORISATION_CODE = /\nlocation:[^\n]*[?&]code=/i;

function shows({ raw }: Message, sign: RegExp): boolean {
  return sign.test(raw.bytes.toString("latin1", 0, SEARCHED_BYTES));
}

function halfBegunBy(message: Message): Half | undefined {
  const { protocol, start, isRequest } = message;
  if (start === "REGISTER") return shows(message, RE_REGISTRATION) ? undefined : "registration";
  return protocol === "http" && isRequest && shows(message, AUTHENTICATION_REQUEST) ? "login" : undefined;
}

function halfCompletedBy(message: Message): Half | undefined {
  const { protocol, start } = message;
  if (protocol === "sip")
    return start === "200" && message.cseq?.endsWith("REGISTER") ? "registration" : undefined;
  return protocol === "http" && start.startsWith("3") && shows(message, AUTHORISATION_CODE)
    ? "login"
    : undefined;
}

/** `messages` are in the order of the capture. What precedes the first sign-in counts as part of it. */
export function splitSignIns(messages: readonly Message[]): Message[][] {
  const starts = [0];
  let completed = new Set<Half>();
  /** Where a login began that no SIP request has followed yet. It belongs with the registration after it. */
  let unusedLogin: number | undefined;
  for (const [index, message] of messages.entries()) {
    const begun = halfBegunBy(message);
    if (begun && completed.has(begun)) {
      const start = begun === "registration" ? (unusedLogin ?? index) : index;
      starts.push(start);
      completed = new Set(start < index && completed.has("login") ? ["login"] : []);
    }
    if (begun === "login") unusedLogin = index;
    else if (message.protocol === "sip" && message.isRequest) unusedLogin = undefined;
    const half = halfCompletedBy(message);
    if (half) completed.add(half);
  }
  return starts.map((start, position) => messages.slice(start, starts[position + 1]));
}
