/** Draws a state. The components hold none of their own. */
import { Box, Text } from "ink";
import type { ReactElement } from "react";
import { footerLines } from "./footer.js";
import { layoutOf, PANE_GAP } from "./layout.js";
import { fit, highlight, paint, piece, spread, type Line } from "./line.js";
import type { Model } from "./model.js";
import type { Size, State } from "./state.js";
import { viewOf } from "./views/view-of.js";
import type { View } from "./views/view.js";

const SMALLEST: Size = { columns: 50, rows: 10 };
const CURSOR_WIDTH = 2;

interface Row {
  readonly line: Line;
  readonly isReversed?: boolean;
}

interface BlockProps {
  readonly rows: readonly Row[];
  readonly size: Size;
  readonly hasColour: boolean;
}

function Block({ rows, size, hasColour }: BlockProps): ReactElement {
  return (
    <Box flexDirection="column" flexShrink={0} width={size.columns} height={size.rows}>
      {rows.slice(0, size.rows).map(({ line, isReversed }, index) => (
        <Text key={index} wrap="truncate">
          {paint(fit(line, size.columns), hasColour, isReversed).trimEnd() || " "}
        </Text>
      ))}
    </Box>
  );
}

function plain(lines: readonly Line[]): Row[] {
  return lines.map((line) => ({ line }));
}

function titleRows(
  { screen, size }: State,
  { title, badge = [], tabs, count, isDocument }: View,
  height: number,
): Row[] {
  const shown = isDocument ? Math.min(count, screen.top + height) : screen.cursor + 1;
  const position = count > height ? `${shown}/${count}  ` : "";
  const line = spread(
    [piece(` ${title}`, "bold")],
    [piece(` ${position}`), ...badge, piece(" ")],
    size.columns,
  );
  return [{ line, isReversed: true }, ...plain(tabs ? [tabs] : [])];
}

function listRows({ screen: { top, cursor, search } }: State, view: View, { columns, rows }: Size): Row[] {
  const width = columns - (view.isDocument ? 0 : CURSOR_WIDTH);
  const gutter = (isSelected: boolean): Line => (view.isDocument ? [] : [piece(isSelected ? "> " : "  ")]);
  const heading = view.heading?.(width).map(({ text, style }) => piece(text, style ?? "bold"));
  const visible = Array.from({ length: Math.min(rows, view.count - top) }, (_, offset): Row => {
    const isSelected = !view.isDocument && top + offset === cursor;
    const line = fit(view.row(top + offset, width), width);
    const shown = search === undefined ? line : highlight(line, search);
    // In reverse video each colour would be a patch of background.
    const calm = isSelected
      ? shown.map(({ text, style }) => piece(text, style === "match" ? style : undefined))
      : shown;
    return { line: [...gutter(isSelected), ...calm], isReversed: isSelected };
  });
  return [...plain(heading ? [[...gutter(false), ...heading]] : []), ...visible];
}

export interface ScreenProps {
  readonly state: State;
  readonly model: Model;
  readonly hasColour: boolean;
}

export function Screen({ state, model, hasColour }: ScreenProps): ReactElement {
  const { columns, rows } = state.size;
  if (columns < SMALLEST.columns || rows < SMALLEST.rows)
    return <Text wrap="truncate">Window too small. q quits.</Text>;

  const view = viewOf(state, model);
  const { list, pane, isBeside } = layoutOf(state.size, view);
  const title = titleRows(state, view, list.rows);
  const footer = plain(footerLines(state, view, model));
  const bodyRows = Math.max(0, rows - title.length - footer.length);
  const listHeight = Math.min(bodyRows, list.rows + (view.heading ? 1 : 0));
  const paneLines = pane.rows > 0 ? (view.pane?.draw(pane) ?? []) : [];
  const block = (content: readonly Row[], width: number, height: number): ReactElement => (
    <Block rows={content} size={{ columns: width, rows: height }} hasColour={hasColour} />
  );
  return (
    <Box flexDirection="column" width={columns} height={rows}>
      {block(title, columns, title.length)}
      <Box flexDirection={isBeside ? "row" : "column"} columnGap={PANE_GAP} height={bodyRows}>
        {block(listRows(state, view, list), list.columns, listHeight)}
        {block(plain(paneLines), pane.columns, isBeside ? bodyRows : bodyRows - listHeight)}
      </Box>
      {block(footer, columns, footer.length)}
    </Box>
  );
}
