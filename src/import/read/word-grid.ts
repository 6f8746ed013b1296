/** Word's grid of merged cells, to rows that all have the same columns. */
import type { Cells } from "../document.js";

export interface GridCell {
  readonly text: string;
  /** In columns of Word's grid, of which edited tables have many more than they show. */
  readonly start: number;
  readonly span: number;
  /** It is merged with the cell above. */
  readonly continues: boolean;
}

/** Word allows no more. */
const COLUMN_LIMIT = 63;

/** The first column of those that lie mostly under the cell. */
function columnOf(cell: GridCell, columns: readonly GridCell[]): number {
  const index = columns.findIndex(({ start, span }) => start + span / 2 > cell.start);
  return index < 0 ? columns.length - 1 : index;
}

/**
 * A cell that is merged downwards repeats its text in each row, except in the first column: there a blank says
 * that the row goes on with the element or step above.
 */
export function alignColumns(rows: readonly (readonly GridCell[])[]): Cells[] {
  const columns = rows.reduce((widest, row) => (row.length > widest.length ? row : widest), []);
  if (columns.length > COLUMN_LIMIT) throw new Error(`a table has more than ${COLUMN_LIMIT} columns`);
  let above: Cells = [];
  return rows.map((row) => {
    const cells = columns.map(() => "");
    for (const [index, cell] of row.entries()) {
      const column = row.length === columns.length ? index : columnOf(cell, columns);
      const text = cell.continues ? (column > 0 && above[column]) || "" : cell.text;
      cells[column] = [cells[column], text].filter(Boolean).join("\n");
    }
    return (above = cells);
  });
}
