/** Lines up rows of cells in columns, and leaves out the columns in which only the first row has anything. */
export function table(rows: (string | number | undefined)[][]): string {
  const cells = rows.map((row) => row.map((cell) => String(cell ?? '')));
  const columns = cells[0]
    .map((_, column) => ({ column, width: cells.reduce((width, row) => Math.max(width, row[column].length), 0) }))
    .filter(({ column }) => cells.some((row, i) => i && row[column]));
  const line = (row: string[]) => columns.map(({ column, width }) => row[column].padEnd(width)).join('  ');
  return cells.map((row) => line(row).trimEnd()).join('\n');
}

/** Text from an input must neither break a line nor drive the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}+/gu, ' ');
