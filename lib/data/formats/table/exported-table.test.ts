import { expect, it } from 'vitest';
import { observationsIn } from '#test/data-files';

it('passes over a row of units that someone has put under the headings of an export', async () => {
  const headings = 'platform,time,lat,lon,depth,salinity,salinity_qc,halocline_id';
  const row = 'auv,2021-05-27T08:29:00.000Z,63.45,10.4,1.5,27.1,1,auv/1';
  const plain = await observationsIn([headings, row].join('\n'));
  const withUnits = await observationsIn([headings, ',UTC,°N,°E,m,psu,,', row].join('\n'));
  expect(plain).toMatchObject([{ id: 'auv/1', values: { salinity: 27.1 } }]);
  expect(withUnits).toEqual(plain);
});
