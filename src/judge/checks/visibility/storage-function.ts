/** Finds the server that a run's file URLs point to, where the run itself has no HTTP that would show it. */
import { memo } from "../../../common/memo.js";
import { observedMessagesOf } from "../../../flows/exchange.js";
import { urlsIn } from "../../../flows/file-urls.js";
import type { Connection } from "../../../network/traffic.js";
import type { RunContext } from "../step-check.js";

const fileUrlsOf = memo(({ boundSteps }: RunContext): string[] =>
  boundSteps.flatMap(({ observed }) => (observed?.message.protocol === "sip" ? urlsIn(observed.tree) : [])),
);

/** The UE's connections that name a host of those URLs: by its address, in TLS, or in a Host header. */
export const storageConnections = memo((run: RunContext): Connection[] => {
  const { traffic } = run;
  const hosts = fileUrlsOf(run).flatMap((url) =>
    URL.canParse(url) ? new URL(url).hostname.replace(/^\[|\]$/g, "") : [],
  );
  const isHost = (name: string | undefined): boolean =>
    name !== undefined && hosts.includes(name.toLowerCase());
  const byHeader = traffic.exchanges
    .filter(({ protocol }) => protocol === "http")
    .flatMap(observedMessagesOf)
    .flatMap((observed) =>
      isHost(observed.value("header/Host/host")) ? (observed.message.connection ?? []) : [],
    );
  return [
    ...byHeader,
    ...traffic.connections.filter(({ server, tls }) => isHost(server.address) || isHost(tls?.serverName)),
  ];
});
