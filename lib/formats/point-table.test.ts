import { expect, it } from 'vitest';
import { PointTable } from './point-table.js';

const CLEAN = 'lat,lon,salinity\n63.5,10.25,27.1\n-63.75,-10.5,\n';
const table = (content) => new PointTable('t.csv', Buffer.from(content));

it.each([
  ['as it is', CLEAN],
  ['with a byte-order mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
  ['in UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['with semicolons and decimal commas', CLEAN.replaceAll(',', ';').replaceAll('.', ',')],
  ['with tabs', CLEAN.replaceAll(',', '\t')],
  ['aligned with spaces', 'lat    lon   salinity\n 63.5  10.25 27.1\n-63.75 -10.5 NaN'],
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
])('reads a table %s', (_, content) => {
  const read = table(content);
  expect([read.lat, read.lon, read.column('salinity')]).toEqual([
    [63.5, -63.75],
    [10.25, -10.5],
    [27.1, NaN],
  ]);
});

it.each([
  ['lat,lon,salinity\n#VALUE!,2,3\n1,2,3', /line 2: lat is "#VALUE!"/],
  ['x,y\n1,2', /no row of headings with "lat" and "lon"/],
  ['lat,lon,salinity\n1,2,3\n\n1,2,salty', /line 4: salinity is "salty"/],
  ['lat,lon,salinity\n7036000,570000,3', /line 2: lat is 7036000/],
  ['lat,lon,salinity\n63,5,10,2,27,1', /line 2: there are more values than headings/],
  ['lat,lon,temp\n1,2,3', /no column "salinity". Its columns are: lat, lon, temp/],
  ['lat,lon,sal,PSAL\n1,2,3,4', /several columns for salinity/],
])('names the fault in %j', (content, message) => {
  expect(() => table(content).column('salinity')).toThrow(message);
});
