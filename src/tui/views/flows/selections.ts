/** Choosing messages across flows: by a typed filter, or by the conversation of one of them. */
import { InputError } from "../../../common/errors.js";
import { isFiltering, parseFilter } from "../../../flows/hops/filter.js";
import type { Message } from "../../../protocols/message.js";
import type { Capture } from "../../data/model.js";
import { ask, pop, push, screenOf, tell, type State } from "../../state/state.js";
import type { Actions } from "../view.js";

const FILTER_TITLE = "Filter: ";

export function filterAction(capture: Capture): Actions["filter"] {
  return (state) =>
    tell(
      ask(state, { kind: "filter", capture }, state.lastFilter),
      "party= method= status= call-id= conversation= since= until=",
    );
}

/** A filter that cannot be meant is asked for again. A new one takes the place of the one that is shown. */
export function applyFilter(state: State, capture: Capture, text: string): State {
  const { screen } = state;
  const base =
    screen.kind === "messages" && screen.selection?.title.startsWith(FILTER_TITLE) ? pop(state) : state;
  try {
    const filter = parseFilter(text);
    if (!isFiltering(filter)) return { ...base, lastFilter: "" };
    const messages = capture.search.select(filter);
    if (messages.length === 0) return tell(ask(state, { kind: "filter", capture }, text), "No message fits.");
    const selection = { title: FILTER_TITLE + text, messages, isLadder: filter.conversation !== undefined };
    return push({ ...base, lastFilter: text }, screenOf({ kind: "messages", capture, selection }));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return {
      ...ask(state, { kind: "filter", capture }, text),
      notice: { text: error.message, isError: true },
    };
  }
}

/** Shows the conversation of the first of these messages that belongs to one. */
export function conversationAction(
  capture: Capture,
  candidates: readonly Message[],
): Actions["conversation"] {
  return (state) => {
    const { conversations, messages: all } = capture.search;
    const wanted = new Set(candidates);
    const leg = conversations.legs.find(({ related }) => related.some((message) => wanted.has(message)));
    if (!leg) return tell(state, "No SDS, file or notification that can be read is here.");
    const id = leg.conversationId ?? leg.messageId;
    const members = conversations.messagesWith(id);
    const messages = all.filter((message) => members.has(message));
    const selection = { title: `Conversation ${id}`, messages, isLadder: true };
    const cursor = messages.findIndex((message) => wanted.has(message));
    return push(state, screenOf({ kind: "messages", capture, selection }, cursor));
  };
}
