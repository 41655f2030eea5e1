/**
 * Columns padded to line up: on the left, and from `firstNumber` on the right. Control characters in users' names
 * would otherwise reach the terminal.
 */
export function textTable(rows: readonly (readonly string[])[], firstNumber = Infinity): string {
  const table = rows.map((row) => row.map((cell) => cell.replace(/\p{Cc}/gu, '\ufffd')));
  const widths = table[0].map((_, k) => table.reduce((most, row) => Math.max(most, row[k].length), 0));
  const pad = (cell: string, k: number): string =>
    k < firstNumber ? cell.padEnd(widths[k]) : cell.padStart(widths[k]);
  return table.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}
