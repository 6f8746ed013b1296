import { useInput, type Key } from "ink";
import { useCallback, useSyncExternalStore, type ReactElement } from "react";

import { keysOf } from "../terminal/read-keys.js";
import { Screen } from "./screen.js";
import { HasColour } from "./styled-line.js";
import type { Store } from "../state/store.js";

export function App({
  store,
  hasColour,
}: {
  readonly store: Store;
  readonly hasColour: boolean;
}): ReactElement {
  const state = useSyncExternalStore(store.subscribe, () => store.state);
  const onInput = useCallback(
    (input: string, key: Key) => {
      store.press(keysOf(input, key));
    },
    [store],
  );
  useInput(onInput);
  return (
    <HasColour value={hasColour}>
      <Screen state={state} model={store.model} />
    </HasColour>
  );
}
