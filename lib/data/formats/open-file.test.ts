import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InputError } from '#lib/core/input-error';
import { observationsIn, openBytes, variablesOf, zip } from '#test/data-files';

const CSV = 'time,lat,lon,depth,salinity\n2021-05-27T12:00:00Z,63.5,10.25,1,27.1\n';
const text = (cell, value) => `<c r="${cell}" t="inlineStr"><is><t>${value}</t></is></c>`;
const sheet = (rows) =>
  `<worksheet><sheetData>${rows.map((cells, k) => `<row r="${k + 1}">${cells.join('')}</row>`).join('')}</sheetData></worksheet>`;
const RELATION = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const XLSX = zip({
  'xl/workbook.xml': `<workbook xmlns:r="${RELATION}"><sheets><sheet name="Notes" sheetId="1" r:id="r1"/><sheet name="Data" sheetId="2" r:id="r2"/></sheets></workbook>`,
  'xl/_rels/workbook.xml.rels': `<Relationships>${[1, 2].map((k) => `<Relationship Id="r${k}" Type="${RELATION}/worksheet" Target="worksheets/sheet${k}.xml"/>`).join('')}<Relationship Id="s" Type="${RELATION}/styles" Target="styles.xml"/></Relationships>`,
  'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
  'xl/worksheets/sheet1.xml': sheet([[text('A1', 'Cruise notes')]]),
  'xl/worksheets/sheet2.xml': sheet([
    [text('A1', 'Station log')],
    ['Time', 'Latitude', 'Longitude', 'Depth (m)', 'PSAL'].map((heading, k) =>
      text(`${'ABCDE'[k]}2`, heading),
    ),
    [44_343.5, 63.5, 10.25, 1, 27.1].map(
      (value, k) => `<c r="${'ABCDE'[k]}3" s="${k ? 0 : 1}"><v>${value}</v></c>`,
    ),
  ]),
});

it.each([
  ['xlsx', XLSX],
  ['gzip', gzipSync(CSV)],
  ['zip', zip({ 'a.txt': CSV })],
])('gives the same reading, id and all, from %s', async (_, bytes) => {
  expect(await observationsIn(bytes)).toEqual(await observationsIn(CSV));
});

it('refuses what is empty, unknown, cut short or too large unpacked', async () => {
  await expect(openBytes('')).rejects.toThrow('data is empty');
  await expect(openBytes('Dear colleague,\nhere it is.')).rejects.toThrow(/not in a format that we know/);
  await expect(observationsIn(gzipSync(CSV.repeat(50)).subarray(0, -12))).rejects.toThrow(/cut short/);
  await expect(openBytes(gzipSync(Buffer.alloc(20e6, 'a')))).rejects.toThrow(
    /characters on one line, and the limit is 4,194,304/,
  );
  const bomb = Buffer.from(zipSync({ 'a.csv': Buffer.from(CSV) }, { level: 0 }));
  bomb.writeUInt32LE(3e9, bomb.indexOf('PK\x01\x02') + 24);
  await expect(openBytes(bomb)).rejects.toThrow(/bytes unpacked, and the limit is 536,870,912/);
});

it('answers any bytes with a summary or a message', async () => {
  const starts = [
    'CDF\x01',
    'CDF\x02',
    '\x89HDF\r\n\x1a\n',
    'II*\0',
    'PK\x03\x04',
    '\x1f\x8b\x08',
    '{"type":',
    '<kml>',
    'ncols 2\n',
    '# name 0 = a\n*END*\n',
    CSV,
    ',1,2\n',
  ];
  const tails = fc.oneof(
    fc.uint8Array({ size: 'medium' }),
    fc.string({ unit: fc.constantFrom(...'01.,;"\n -e') }),
  );
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...starts), tails, async (start, tail) => {
      const outcome = await openBytes(Buffer.concat([Buffer.from(start, 'latin1'), Buffer.from(tail)]))
        .then(variablesOf)
        .catch((error) => error);
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
    }),
    { numRuns: 600 },
  );
});
