import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bytesSource } from '../byte-source.js';
import { openDataFile } from '../open-file.js';
import { placedRows, requireColumn } from '../scattered.js';
import { parseAnyNumber } from './numbers.js';

const CLEAN = 'lat,lon,salinity\n63.5,10.25,27.1\n-63.75,-10.5,\n';

async function read(content, names = ['lat', 'lon', 'salinity'], options = {}) {
  const file = await openDataFile(bytesSource('t.csv', Buffer.from(content)), options);
  const rows = placedRows(file);
  return names.map((name) => requireColumn(file, name)).map((k) => rows.map(({ values }) => values[k]));
}

it.each([
  ['as it is', CLEAN],
  ['with a byte-order mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
  ['with CR alone', CLEAN.replaceAll('\n', '\r')],
  ['in UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['with semicolons and decimal commas', CLEAN.replaceAll(',', ';').replaceAll('.', ',')],
  ['with quoted decimal commas', 'lat,lon,salinity\n"63,5","10,25","27,1"\n"-63,75","-10,5",""'],
  [
    'with a total, a NUL and accounting signs',
    'lat,lon,salinity\n63.5,10.25\0,27.1\n(63.75),10.5-,\nTotal,0,27.1',
  ],
  ['with tabs', CLEAN.replaceAll(',', '\t')],
  ['aligned with spaces', 'lat    lon   salinity\n 63.5  10.25 27.1\n-63.75 -10.5 NaN'],
  ['in degrees and minutes', `lat,lon,sal00\n63 30.0 N,10°15.00'E,27.1\nS63°45',10W30'0.0'',-9.990e-29`],
  ['with a note over two lines', 'lat,lon,note,salinity\n63.5,10.25,"a,\nb",27.1\n-63.75,-10.5,c,'],
  ['with two salinities that agree', 'lat,lon,sal,PSAL\n63.5,10.25,27.1,27.10\n-63.75,-10.5,,'],
  [
    'with a title, units and blank rows in Latin-1',
    Buffer.from(
      'Måling "3\n\nLatitude, Longitude, PSAL\n°N,°E,psu\n63.5, 10.25, 27.1\n,,\n-63.75,-10.5,-32768',
      'latin1',
    ),
  ],
  [
    'with units in the headings, in another order',
    'Salinity (PSU),"Longitude [degrees_east]",LAT\n27.1,10.25,63.5\nNA,-10.5,-63.75',
  ],
])('reads a table %s', async (_, content) => {
  expect(await read(content)).toEqual([
    [63.5, -63.75],
    [10.25, -10.5],
    [27.1, NaN],
  ]);
});

it.each([
  ['time', '2021-05-27T08:29:00Z'],
  ['time', '2021-05-27 10:29:00+02:00'],
  ['timestamp', '1622104140'],
  ['timestamp', '1622104140000'],
  ['Time', '44343.353472222'],
  ['time', '27.05.2021 08:29'],
  ['time', '5/27/21 8:29 AM'],
  ['time', '27-May-2021 08:29:00'],
  ['time', '20210527T082900Z'],
  ['Date;Time', '27/05/2021;08:29:00'],
  ['time (minutes since 2021-05-27)', '509'],
])('reads the time from %s as %s', async (heading, cell) => {
  expect(await read(`${heading};lat;lon\n${cell};63.5;10.25`, ['time'])).toEqual([
    [Date.UTC(2021, 4, 27, 8, 29) / 1000],
  ]);
});

it.each([
  [
    'time,lat,lon\n01/02/2024,1.5,2',
    /day or the month first.*--dates day-first/,
    { dates: 'month-first' },
    'time',
    Date.UTC(2024, 0, 2) / 1000,
  ],
  [
    'lat,lon\n120.5,22.5',
    /swapped.*--column lat=lon --column lon=lat/,
    { columns: { lat: 'lon', lon: 'lat' } },
    'lat',
    22.5,
  ],
  [
    'lat,lon,salinity,PSAL\n1,2,3,4',
    /line 2.*disagree.*--column salinity=PSAL/,
    { columns: { salinity: 'PSAL' } },
    'salinity',
    4,
  ],
  ['lat;lon;count\n1.5;2.5;1,234', /"1,234".*--decimal/, { decimal: 'point' }, 'count', 1234],
])('names the option that settles %j', async (content, message, options, name, value) => {
  await expect(read(content, [name])).rejects.toThrow(message);
  expect(await read(content, [name], options)).toEqual([[value]]);
});

it('converts units, and derives depth and salinity', async () => {
  // UNESCO 1983's check values: R = 1.888091, 40 °C (1968) and 10000 dbar give 40, at a depth of 9712.653 m at 30°.
  const content = `lat,lon,Temp (K),Pressure [bar],Cond (S/m)\n30,2,${273.15 + 40 / 1.00024},1000,${1.888091 * 4.2914}`;
  const [[salinity], [depth]] = await read(content, ['salinity', 'depth']);
  expect(salinity).toBeCloseTo(40, 4);
  expect(depth).toBeCloseTo(9712.653, 3);
});

it.each([
  ['lat,lon,salinity\n#VALUE!,2,3\n1,2,3', /line 2: lat is "#VALUE!"/],
  ['x,y\n1,2', /no column "lat"/],
  ['lat,lon,salinity\n1,2,3\n\n1,2,salty', /line 4: salinity is "salty"/],
  ['lat,lon,salinity\n7036000,570000,3', /line 2: lat is "7036000"/],
  ['lat,lon,salinity\n63,5,10,2,27,1', /line 2: there are more values than headings/],
  ['lat,lon,salinity\n1,2,"3\n4,5,6', /line 2: a quotation mark is never closed/],
  ['lat,lon,temp\n1,2,3', /no column "salinity". Its columns of numbers are: lat, lon, temp/],
])('names the fault in %j', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

it('reads a decimal to the last bit as Number does, with either mark', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^-?\d{1,10}\.\d{0,9}$/), (text) => {
      expect([parseAnyNumber(text, 'point'), parseAnyNumber(text.replace('.', ','), 'comma')]).toEqual([
        Number(text),
        Number(text),
      ]);
    }),
    { numRuns: 2000 },
  );
});
