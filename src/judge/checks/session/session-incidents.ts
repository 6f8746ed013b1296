/** What happened in a run's sessions besides its steps: above all, what the SS did that keeps the UE from going on. */
import { unique } from "../../../common/grouping.js";
import { byFrame, type Stamp } from "../../../common/stamp.js";
import { isSuccess, type Exchange, type ObservedMessage, type Session } from "../../../flows/exchange.js";
import { sdpPaths } from "../../../flows/msrp/sessions.js";
import { sameValue } from "../../../protocols/fields/equality.js";
import { formatDuration } from "../../../common/duration.js";
import type { Violation } from "../../verdict/severity-policy.js";
import { positionAfter, type Incident } from "./incident.js";
import { MediaConnections } from "./msrp-connection.js";
import { statusLineOf, type RunContext } from "../step-check.js";

/** These ask the UE to try again, and end nothing (RFC 3261 14.1, 22; RFC 4028 10). */
const TRY_AGAIN = new Set(["401", "407", "422", "491"]);
/** SIP's T1 towards an IMS UE. A UE that gives up sooner has not waited for the SS. */
const LEAST_WAIT_SECONDS = 2;

/** Something that the SS did. */
interface Act {
  readonly at: Stamp;
  readonly violation: Omit<Violation, "code"> & Partial<Pick<Violation, "code">>;
}

const ENDINGS: Partial<Record<string, string>> = { closed: "closes", reset: "resets", refused: "refuses" };

function endsMedia(run: RunContext, { release }: Session, media: MediaConnections): Act[] {
  const event = media.endedBySs;
  if (!event) return [];
  const { kind, at } = event;
  const rest = run.boundSteps.slice(Math.max(0, positionAfter(run.boundSteps, at)));
  const next = rest.find(({ step }) => step.kind === "message");
  // The SS may close the connection as part of its own release.
  if (release?.sender === "SS" && next?.exchange === release) return [];
  const message = `It ${ENDINGS[kind] ?? kind} the MSRP connection before the session ends`;
  return [{ at, violation: { id: "connection:ended", message, source: "RFC 4975 5.4" } }];
}

function cancelsOrIgnoresInvite({ traffic }: RunContext, { invite, exchanges }: Session): Act[] {
  const cancel = exchanges.find(({ method, sender }) => method === "CANCEL" && sender === invite?.sender);
  if (!invite || !cancel) return [];
  const source = "RFC 3261 9.1";
  if (cancel.sender === "SS")
    return [{ at: cancel.at, violation: { message: "It cancels its INVITE", source } }];
  const waited = traffic.clock.secondsBetween(invite.at, cancel.at);
  if (waited < LEAST_WAIT_SECONDS || (invite.response && byFrame(invite.response.at, cancel.at) < 0))
    return [];
  const message = `It leaves the INVITE without a final response for ${formatDuration(waited * 1000)}, until the UE cancels it`;
  return [
    {
      at: { ...cancel.at, frame: cancel.at.frame - 1 },
      violation: { message, frame: cancel.at.frame, source },
    },
  ];
}

function refusesRefresh({ sender, method = "", response }: Exchange): Act[] {
  if (sender !== "UE" || !response || isSuccess(response) || TRY_AGAIN.has(response.message.start)) return [];
  const message = `It refuses the UE's session refresh (${method}) with ${statusLineOf(response)}`;
  return [{ at: response.at, violation: { code: "wrong-status", message, source: "RFC 4028 10" } }];
}

function ignoresRefresh(
  { traffic }: RunContext,
  { sender, method = "", response, ack, at }: Exchange,
  { release }: Session,
): Act[] {
  if (sender !== "UE" || response || ack || release?.sender !== "UE") return [];
  if (traffic.clock.secondsBetween(at, release.at) < LEAST_WAIT_SECONDS) return [];
  const message = `The capture has no answer from it to the UE's session refresh (${method})`;
  return [{ at, violation: { code: "missing-message", message, source: "RFC 4028 10" } }];
}

function ssMessageOf({ sender, request, response }: Exchange): ObservedMessage | undefined {
  return sender === "SS" ? request : response;
}

function movesInRefresh(invite: Exchange, refresh: Exchange): Act[] {
  const [before, after] = [ssMessageOf(invite), ssMessageOf(refresh)];
  if (!before || !after || (refresh.sender === "UE" && !isSuccess(after))) return [];
  const moved = (what: string, path: string, source: string, expected?: string, actual?: string): Act[] => {
    if (expected === undefined || actual === undefined || sameValue("uri", expected, actual)) return [];
    const message = `It moves its ${what} in a session refresh`;
    return [{ at: after.at, violation: { code: "wrong-value", message, path, expected, actual, source } }];
  };
  return [
    ...moved(
      "Contact",
      "header/Contact",
      "RFC 3261 12.2",
      before.value("header/Contact"),
      after.value("header/Contact"),
    ),
    ...moved("MSRP path", "body/sdp/media/path", "RFC 4975 8.4", sdpPaths(before)[0], sdpPaths(after)[0]),
  ];
}

function actsInRefreshes(run: RunContext, session: Session): Act[] {
  const { invite, release, exchanges } = session;
  const bound = new Set(run.boundSteps.map(({ exchange }) => exchange));
  return exchanges
    .filter(
      (one) => (one.method === "INVITE" || one.method === "UPDATE") && one !== invite && !bound.has(one),
    )
    .filter(({ at }) => !release || byFrame(at, release.at) < 0)
    .flatMap((refresh) => [
      ...refusesRefresh(refresh),
      ...ignoresRefresh(run, refresh, session),
      ...(invite ? movesInRefresh(invite, refresh) : []),
    ]);
}

/** An SS that waited out the guard time for the UE's message gives up rightly, and excuses nothing. */
function isGivingUp({ boundSteps, settings, traffic }: RunContext, position: number, at: Stamp): boolean {
  const awaited = boundSteps[position];
  if (awaited?.step.kind !== "message" || awaited.observed) return false;
  if (awaited.step.from !== "UE" || awaited.step.waitsOnUser) return false;
  const last = boundSteps.slice(0, position).findLast(({ observed }) => observed)?.observed;
  return last !== undefined && traffic.clock.secondsBetween(last.at, at) * 1000 >= settings.timerMs("guard");
}

export function findSessionIncidents(run: RunContext): Incident[] {
  const { boundSteps } = run;
  const sessions = unique(boundSteps.flatMap(({ exchange }) => exchange?.session ?? []));
  const incidents = sessions.flatMap((session) => {
    const media = new MediaConnections(run, session);
    // The first act is enough to end the test, and a long session may repeat it at every refresh.
    const acts = [
      ...endsMedia(run, session, media),
      ...cancelsOrIgnoresInvite(run, session),
      ...actsInRefreshes(run, session).slice(0, 2),
    ];
    const ofSs = acts.flatMap(({ at, violation }): Incident[] => {
      const position = positionAfter(boundSteps, at);
      if (isGivingUp(run, position, at)) return [];
      return [
        { by: "SS", at, position, violation: { code: "wrong-message", frame: at.frame, ...violation } },
      ];
    });
    return [...ofSs, ...media.incidents()];
  });
  return incidents.filter(({ position }) => position >= 0).sort((a, b) => byFrame(a.at, b.at));
}
