import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { columnFor, FLAG_SUFFIX, variableIn } from './columns.js';
import { csvText, unguarded } from './csv.js';

const awkward = fc.string({ unit: fc.constantFrom(...'=+-@\'",;\t\r\n a1ø'), minLength: 1 });

it('starts no cell with a formula, whatever a spreadsheet splits at, and gives the text back', () => {
  fc.assert(
    fc.property(awkward, (text) => {
      const [[, cell]] = parse(`0,${csvText(text)}`, { record_delimiter: '\0' });
      for (const part of cell.split(/[;\t\r\n]/)) expect(part).not.toMatch(/^[\s"]*[=+\-@]/);
      expect(unguarded(cell)).toBe(text);
    }),
    { numRuns: 2000 },
  );
  expect(csvText('=cmd|x')).toBe("'=cmd|x");
  expect(csvText('auv-1')).toBe('auv-1');
});

it('gives every variable columns of its own', () => {
  const names = [
    'salinity',
    'salinity_qc',
    'salinity_qc_',
    'time',
    'time_',
    'time_qc',
    'platform',
    'halocline_id',
  ];
  const columns = names.map(columnFor);
  expect(
    new Set([...columns, ...columns.map((column) => column + FLAG_SUFFIX), 'time', 'platform']).size,
  ).toBe(18);
  expect(columns.map(variableIn)).toEqual(names);
});
