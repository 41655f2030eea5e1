import { expect, it } from 'vitest';
import { observationsIn, openBytes } from '#test/data-files';

it('passes over a row of units that someone has put under the headings of an export', async () => {
  const headings = 'platform,time,lat,lon,depth,salinity,salinity_qc,halocline_id';
  const row = 'auv,2021-05-27T08:29:00.000Z,63.45,10.4,1.5,27.1,1,auv/1';
  const plain = await observationsIn([headings, row].join('\n'));
  const withUnits = await observationsIn([headings, ',UTC,°N,°E,m,psu,,', row].join('\n'));
  expect(plain).toMatchObject([{ id: 'auv/1', values: { salinity: 27.1 } }]);
  expect(withUnits).toEqual(plain);
});

it.each([
  'Time (UTC),Latitude,Longitude,Depth [m],Platform,PSAL,Salinity QC,Halocline ID',
  'TIME,LAT,LON,DEPTH,PLATFORM,SALINITY,SALINITY_QC,HALOCLINE_ID',
  'time,lat,lon,depth,platform,Salinity (PSU),salinity_qc,halocline_id',
  'time,lat,lon,depth,platform,salinity,salinityFlag,halocline_id',
])('knows an export whose headings are reworded as %s', async (headings) => {
  expect(
    await observationsIn(`${headings}\n2021-05-27T08:29:00.000Z,63.45,10.4,1.5,007,27.1,1,'=a/1`),
  ).toEqual([
    {
      id: '=a/1',
      platform: '007',
      time: 1_622_104_140,
      lat: 63.45,
      lon: 10.4,
      depth: 1.5,
      values: { salinity: 27.1 },
    },
  ]);
});

it("applies another program's flags, and warns that it guesses their meaning", async () => {
  const table = 'time,lat,lon,PSAL,PSAL_QC\n2021-05-27T08:29:00Z,63.45,10.4,27.1,4';
  expect([...(await openBytes(table)).warnings]).toEqual([
    expect.stringMatching(/^PSAL_QC does not say what its flags mean/),
    expect.stringMatching(/flags 1 values of salinity as bad/),
  ]);
  const [{ values, quality }] = await observationsIn(table);
  expect([values, quality.findings]).toEqual([
    { salinity: 27.1 },
    [{ quantity: 'salinity', test: 'source', flag: 4 }],
  ]);
});

it('passes over a column of notes that someone has added to an export', async () => {
  const headings = 'note,time,lat,lon,depth,platform,salinity,salinity_qc,halocline_id';
  expect(
    await observationsIn(`${headings}\ncalm,2021-05-27T08:29:00Z,63.45,10.4,1.5,auv,27.1,1,a/1`),
  ).toMatchObject([{ id: 'a/1', values: { salinity: 27.1 } }]);
});
