import type { Model } from "../data/model.js";
import type { State } from "../state/state.js";
import { detailView } from "./detail/detail-view.js";
import { auditView } from "./flows/audit.js";
import { flowsView } from "./flows/flows.js";
import { messagesView } from "./flows/messages.js";
import { documentOf } from "./pages.js";
import { runsView } from "./runs.js";
import { timelineView } from "./timeline.js";
import type { View } from "./view.js";

export function viewOf({ screen, size }: State, model: Model): View {
  switch (screen.kind) {
    case "runs":
      return runsView(screen, model);
    case "timeline":
      return timelineView(screen, model);
    case "flows":
      return flowsView(
        screen,
        model.report.runs.some(({ capture }) => capture === screen.capture.name),
      );
    case "audit":
      return auditView(screen);
    case "messages":
      return messagesView(screen);
    case "detail":
      return detailView(screen, model, size.columns);
    case "page":
      return { ...documentOf(screen.entries, size.columns), title: screen.title };
  }
}
