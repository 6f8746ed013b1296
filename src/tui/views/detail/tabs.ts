/** Opening a detail, and going from tab to tab with the same field in focus. */
import type { StepReport } from "../../../result/report.js";
import type { Field } from "../../../protocols/field.js";
import { runAt, type Capture, type Decoded, type Model } from "../../data/model.js";
import {
  screenOf,
  type Detail,
  type ScreenOf,
  type State,
  type StepPlace,
  type Tab,
} from "../../state/state.js";
import type { View } from "../view.js";
import { checksOf, focusOf, messagesOf, wholeMessage } from "./checks.js";
import { fieldRows } from "./field-rows.js";
import { markBytes } from "./marked-bytes.js";

/** A tab's part of the screen, and the detail as its cursor leaves it. */
export type TabView = Omit<View, "title"> & { readonly detail: Detail };

/** How many rows of bytes are shown above the marked ones. */
const CONTEXT_ROWS = 5;

const OPENED = {
  kind: "detail",
  check: 0,
  isOpen: new Map<Field, boolean>(),
  layer: 0,
  cursor: 0,
  top: 0,
} as const;

export function stepAt(model: Model, place: StepPlace | undefined): StepReport | undefined {
  return place && model.report.runs[place.run]?.steps[place.step];
}

export function tabsOf({ place, messages }: Detail): Tab[] {
  return [
    ...(place ? ["Rules" as const] : []),
    ...(messages.length > 0 ? (["Fields", "Bytes"] as const) : []),
    "Filter",
  ];
}

export function messageDetail(capture: Capture, decoded: Decoded): ScreenOf<"detail"> {
  return { ...OPENED, capture, messages: [decoded], tab: "Fields", focus: wholeMessage(decoded) };
}

/** Opens on the worst check of the step, or of one of its messages. */
export function stepDetail(
  model: Model,
  place: StepPlace,
  step: StepReport,
  messageId?: number,
): ScreenOf<"detail"> {
  const { capture } = runAt(model, place.run);
  const messages = messagesOf(step, capture);
  const checks = checksOf(step);
  const check =
    messageId === undefined
      ? 0
      : Math.max(
          0,
          checks.findIndex((one) => one.messageId === messageId),
        );
  const focus = focusOf(checks[check], messages, capture);
  return { ...OPENED, capture, place, messages, tab: "Rules", check, focus, cursor: check };
}

/** Shows a tab, with its cursor on the detail's focus. */
export function showTab(state: State, detail: Detail, wanted: Tab): State {
  const { focus, isOpen } = detail;
  const tabs = tabsOf(detail);
  const tab = tabs.includes(wanted) ? wanted : (tabs[0] ?? wanted);
  const ancestors = focus?.trail.slice(0, focus.missing === undefined ? -1 : undefined) ?? [];
  const next: Detail = {
    ...detail,
    tab,
    layer: tab === "Bytes" ? detail.layer : 0,
    isOpen: new Map([...isOpen, ...ancestors.map((field) => [field, true] as const)]),
  };
  let cursor = tab === "Rules" ? detail.check : 0;
  if (tab === "Fields") cursor = fieldRows(next).findIndex(({ field }) => field === focus?.trail.at(-1));
  if (tab === "Bytes" && focus) cursor = markBytes(focus, state.size.columns, next).rows[0] - CONTEXT_ROWS;
  const search = tab === detail.tab ? state.screen.search : undefined;
  return { ...state, screen: { ...screenOf({ ...next, kind: "detail" }, Math.max(0, cursor)), search } };
}
