/** Columns padded to line up. Control characters in users' names would otherwise reach the terminal. */
export function textTable(rows: readonly (readonly string[])[]): string {
  const table = rows.map((row) => row.map((cell) => cell.replace(/\p{Cc}/gu, '\ufffd')));
  const widths = table[0].map((_, k) => table.reduce((most, row) => Math.max(most, row[k].length), 0));
  return table
    .map((row) =>
      row
        .map((cell, k) => cell.padEnd(widths[k]))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
