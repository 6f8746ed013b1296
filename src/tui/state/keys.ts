/** The one table of keys. The bindings, the footer and the help are all read from it. */

interface Binding {
  /** A character, or a name such as `Enter` or `Ctrl-F`. The footer shows the first. */
  readonly keys: readonly string[];
  readonly help: string;
  /** Its word in the footer, where it has a place there. A screen may give a more exact one. */
  readonly hint?: string;
}

/** In each group, and in the footer, the keys stand in this order. */
export const KEY_GROUPS = {
  Moving: {
    up: { keys: ["↑", "k"], help: "Up one row" },
    down: { keys: ["↓", "j"], help: "Down one row" },
    pageUp: { keys: ["PgUp", "b", "Ctrl-B"], help: "Up one page" },
    pageDown: { keys: ["PgDn", "Space", "Ctrl-F"], help: "Down one page" },
    first: { keys: ["Home", "g"], help: "First row" },
    last: { keys: ["End", "G"], help: "Last row" },
    open: { keys: ["Enter"], help: "Open the row", hint: "open" },
    back: { keys: ["Esc", "Backspace"], help: "End the search, or go back", hint: "back" },
    nextTab: { keys: ["Tab"], help: "Next tab of the detail", hint: "tab" },
    previousTab: { keys: ["Shift-Tab"], help: "Previous tab of the detail" },
    next: { keys: ["n"], help: "Next finding; after a search, next match", hint: "finding" },
    previous: { keys: ["N"], help: "Previous finding or match" },
  },
  "Steps and messages": {
    observe: { keys: ["o"], help: "Record what the UE showed, on a step that checks it", hint: "observe" },
    tolerated: { keys: ["t"], help: "Show or hide tolerated traffic", hint: "tolerated" },
    allMessages: { keys: ["a"], help: "List the messages of all flows", hint: "all messages" },
    audit: { keys: ["!"], help: "What the capture's messages do against the core rules", hint: "audit" },
    filter: { keys: ["F"], help: "Filter the messages, as in method=INVITE status=4xx", hint: "filter" },
    conversation: {
      keys: ["c"],
      help: "The message's conversation, across all its parties",
      hint: "conversation",
    },
    fold: {
      keys: ["←", "h"],
      help: "Fold a branch, a sign-in step or a field, or go to its parent",
      hint: "fold",
    },
    unfold: { keys: ["→", "l"], help: "Unfold a branch, a sign-in step or a field", hint: "unfold" },
    unfoldAll: { keys: ["*"], help: "Unfold every field, or fold them again" },
    hex: { keys: ["x"], help: "Bytes as hex or as text", hint: "hex" },
    layer: {
      keys: ["u"],
      help: "The bytes that these were decrypted, decoded or joined from",
      hint: "origin",
    },
    whole: { keys: ["v"], help: "The whole text of a rule row or a field" },
    nextItem: { keys: ["]"], help: "Detail of the next step or message" },
    previousItem: { keys: ["["], help: "Detail of the previous step or message" },
  },
  Anywhere: {
    search: { keys: ["/"], help: "Search; an empty search repeats the last one", hint: "search" },
    flows: { keys: ["f"], help: "Every flow of the capture, without a test case", hint: "flows" },
    export: { keys: ["e"], help: "Export the report", hint: "export" },
    summary: { keys: ["i"], help: "Summary: test purposes, capture health, warnings", hint: "summary" },
    redraw: { keys: ["Ctrl-L"], help: "Draw the screen again" },
    suspend: { keys: ["Ctrl-Z"], help: "Suspend" },
    help: { keys: ["?"], help: "These keys", hint: "help" },
    quit: { keys: ["q"], help: "Quit, or close a page such as the help", hint: "quit" },
    interrupt: { keys: ["Ctrl-C"], help: "Quit, also from a question" },
  },
} as const satisfies Record<string, Record<string, Binding>>;

type Groups = typeof KEY_GROUPS;
export type Action = { [Group in keyof Groups]: keyof Groups[Group] }[keyof Groups];

export const BINDINGS = Object.values(KEY_GROUPS).flatMap((group) =>
  Object.entries<Binding>(group).map(([action, binding]) => ({ ...binding, action: action as Action })),
);

export function actionOf(key: string): Action | undefined {
  return BINDINGS.find(({ keys }) => keys.includes(key === " " ? "Space" : key))?.action;
}

export function keyOf(action: Action): string {
  return BINDINGS.find((binding) => binding.action === action)?.keys[0] ?? "";
}
