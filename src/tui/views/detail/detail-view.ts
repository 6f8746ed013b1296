/** A step or a message in four tabs. */
import { describeStep } from "../../../report/wording.js";
import { bytesTab } from "./bytes-tab.js";
import { auditCheck, checksOf, focusOf, isFinding, type Check } from "./checks.js";
import { labelOf } from "./field-rows.js";
import { fieldsTab } from "./fields-tab.js";
import { filterTab } from "./filter-tab.js";
import { markBytes } from "./marked-bytes.js";
import { rulesTab } from "./rules-tab.js";
import { showTab, stepAt, stepDetail, tabsOf, type TabView } from "./tabs.js";
import { piece } from "../line.js";
import { runAt, type Model } from "../../data/model.js";
import {
  moveTo,
  pop,
  push,
  tell,
  type Detail,
  type ScreenOf,
  type State,
  type StepPlace,
} from "../../state/state.js";
import { observeAction, rowOfStep } from "../timeline.js";
import { outcomePiece, type Actions, type View } from "../view.js";

function tabView(screen: ScreenOf<"detail">, model: Model, columns: number): TabView {
  const { tab, place, focus } = screen;
  const step = stepAt(model, place);
  if (tab === "Rules" && step)
    return rulesTab(screen, step, new Map(model.report.errata.map(({ id, text }) => [id, text])));
  const audited = (): Check[] =>
    screen.messages.flatMap(({ message }) => screen.capture.findingsOf(message)).map(auditCheck);
  if (tab === "Fields") return fieldsTab(screen, step ? checksOf(step) : audited());
  if (tab === "Bytes" && focus) return bytesTab(screen, focus, columns);
  return filterTab(screen, columns, place && runAt(model, place.run).run, step);
}

/** Goes through the findings of the whole run, and stays in the tab. The timeline behind follows. */
function toFinding(state: State, detail: Detail, from: StepPlace, model: Model, direction: 1 | -1): State {
  const findings = runAt(model, from.run).run.steps.flatMap((step, index) =>
    checksOf(step).flatMap((check, row) => (isFinding(check) ? [{ step, index, check, row }] : [])),
  );
  if (direction < 0) findings.reverse();
  const found =
    findings.find(({ index, row }) => (index - from.step || row - detail.check) * direction > 0) ??
    findings[0];
  if (!found) return tell(state, "This run has no finding.");

  const opened = stepDetail(model, { run: from.run, step: found.index }, found.step);
  const back = pop(state);
  const timeline =
    back.screen.kind === "timeline" ? moveTo(back, rowOfStep(back.screen, model, found.index)) : back;
  const focus = focusOf(found.check, opened.messages, opened.capture);
  return showTab(push(timeline, opened), { ...opened, check: found.row, focus }, detail.tab);
}

export function detailView(screen: ScreenOf<"detail">, model: Model, columns: number): View {
  const { detail, ...view } = tabView(screen, model, columns);
  const { place, focus, tab, capture, messages } = detail;
  const step = stepAt(model, place);
  const tabs = tabsOf(detail);
  const turn = (by: number) => (state: State) =>
    showTab(state, detail, tabs.at((tabs.indexOf(tab) + by) % tabs.length) ?? tab);
  const isHex = tab !== "Filter" && focus ? markBytes(focus, columns, detail).isHex : undefined;
  const stepActions: Actions =
    place && screen.search === undefined
      ? {
          next: (state) => toFinding(state, detail, place, model, 1),
          previous: (state) => toFinding(state, detail, place, model, -1),
        }
      : {};
  const subject = step ? describeStep(step) : messages[0] && labelOf(messages[0]);
  const name = place
    ? `${runAt(model, place.run).run.test} step ${step?.id ?? ""}`
    : `Frame ${messages[0]?.message.last.frame ?? 0}`;
  return {
    ...view,
    title: `${name}  ${subject ?? ""}`,
    badge: step && [outcomePiece(step.verdict)],
    tabs: tabs
      .map((one) => (one === tab ? piece(`[${one}]`, "bold") : piece(` ${one} `, "dim")))
      .flatMap((one) => [piece(" "), one]),
    capture,
    run: place?.run,
    actions: {
      ...view.actions,
      ...stepActions,
      nextTab: turn(1),
      previousTab: turn(-1),
      observe: observeAction(model, place),
      hex:
        isHex !== undefined &&
        ((state) =>
          tab === "Bytes"
            ? showTab(state, { ...detail, isHex: !isHex }, tab)
            : { ...state, screen: { ...screen, isHex: !isHex } }),
    },
    hints: {
      ...view.hints,
      audit: "",
      hex: isHex ? "text" : "hex",
      nextTab: tabs.at((tabs.indexOf(tab) + 1) % tabs.length)?.toLowerCase(),
    },
  };
}
