/** Draws a state: a title, a list with its pane, and a footer. The components hold no state of their own. */
import { Box, Text } from "ink";
import type { ReactElement } from "react";
import type { Model } from "../data/model.js";
import type { Size, State } from "../state/state.js";
import { footerLines } from "../views/footer.js";
import { layoutOf, PANE_GAP } from "../views/layout.js";
import { fit, highlight, piece, spread, type Line } from "../views/line.js";
import { viewOf } from "../views/view-of.js";
import type { View } from "../views/view.js";
import { StyledLine, StyledLines } from "./styled-line.js";

const SMALLEST: Size = { columns: 50, rows: 9 };
const CURSOR_WIDTH = 2;

interface ListProps {
  readonly state: State;
  readonly view: View;
  /** Of the list, without its heading. */
  readonly size: Size;
}

function Title({ state: { screen, size }, view, size: list }: ListProps): ReactElement {
  const { title, badge = [], tabs, count, isDocument } = view;
  const shown = isDocument ? Math.min(count, screen.top + list.rows) : screen.cursor + 1;
  const position = count > list.rows ? `${shown}/${count}  ` : "";
  const line = spread(
    [piece(` ${title}`, "bold")],
    [piece(` ${position}`), ...badge, piece(" ")],
    size.columns,
  );
  return (
    <Box flexDirection="column" flexShrink={0}>
      <StyledLine line={line} width={size.columns} isReversed />
      {tabs && <StyledLine line={tabs} width={size.columns} />}
    </Box>
  );
}

/** Only the visible rows are asked for, since a list may have a million. */
function List({ state: { screen }, view, size: { columns, rows } }: ListProps): ReactElement {
  const { top, cursor, search } = screen;
  const width = columns - (view.isDocument ? 0 : CURSOR_WIDTH);
  const gutter = (isSelected: boolean): Line => (view.isDocument ? [] : [piece(isSelected ? "> " : "  ")]);
  const heading = view.heading?.(width).map(({ text, style }) => piece(text, style ?? "bold"));
  const visible = Array.from({ length: Math.min(rows, view.count - top) }, (_, offset) => {
    const isSelected = !view.isDocument && top + offset === cursor;
    const line = fit(view.row(top + offset, width), width);
    const shown = search === undefined ? line : highlight(line, search);
    // In reverse video each colour would be a patch of background.
    const calm = isSelected
      ? shown.map(({ text, style }) => piece(text, style === "match" ? style : undefined))
      : shown;
    return (
      <StyledLine
        key={offset}
        line={[...gutter(isSelected), ...calm]}
        width={columns}
        isReversed={isSelected}
      />
    );
  });
  return (
    <Box flexDirection="column" flexShrink={0} width={columns} height={rows + (heading ? 1 : 0)}>
      {heading && <StyledLine line={[...gutter(false), ...heading]} width={columns} />}
      {visible}
    </Box>
  );
}

/** A notice or a question grows upwards over the body, under a rule. */
function Footer({ lines, width }: { readonly lines: readonly Line[]; readonly width: number }): ReactElement {
  const rule = lines.length > 1 ? [[piece("═".repeat(width), "cyan")]] : [];
  return (
    <Box flexDirection="column" flexShrink={0}>
      <StyledLines lines={[...rule, ...lines]} width={width} />
    </Box>
  );
}

export function Screen({ state, model }: { readonly state: State; readonly model: Model }): ReactElement {
  const { columns, rows } = state.size;
  if (columns < SMALLEST.columns || rows < SMALLEST.rows)
    return <Text wrap="truncate">Window too small. q quits.</Text>;

  const view = viewOf(state, model);
  const { list, pane, isBeside } = layoutOf(state.size, view);
  return (
    <Box flexDirection="column" width={columns} height={rows}>
      <Title state={state} view={view} size={list} />
      <Box
        flexDirection={isBeside ? "row" : "column"}
        columnGap={PANE_GAP}
        flexGrow={1}
        flexBasis={0}
        overflowY="hidden"
      >
        <List state={state} view={view} size={list} />
        <Box flexDirection="column" flexShrink={0}>
          {view.pane && pane.rows > 0 && (
            <StyledLines lines={view.pane.draw(pane).slice(0, pane.rows)} width={pane.columns} />
          )}
        </Box>
      </Box>
      <Footer lines={footerLines(state, view, model)} width={columns} />
    </Box>
  );
}
