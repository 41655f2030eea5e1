import { writeArrayBuffer } from 'geotiff';
import { expect, it } from 'vitest';
import { openBytes, variablesOf } from '#test/data-files';

const VALUES = [1, 2, 3, 4, -9999, 6];
/** Its last row's first centre is where zone 32's meridian, 9° E, meets the equator. */
const ASCII =
  'ncols 3\nnrows 2\nxllcorner 499950\nyllcorner -50\ncellsize 100\nNODATA_value -9999\n1 2 3\n4 -9999 6\n';
const TIFF = writeArrayBuffer(new Float32Array(VALUES), {
  ...{ width: 3, height: 2, GDAL_NODATA: '-9999', GTModelTypeGeoKey: 1, ProjectedCSTypeGeoKey: 25_832 },
  ...{ ModelPixelScale: [100, 100, 0], ModelTiepoint: [0, 0, 0, 499_950, 150, 0] },
});

it.each([
  ['ESRI ASCII', ASCII, { crs: 'EPSG:25832' }],
  [
    'ESRI ASCII by centres',
    ASCII.replace('xllcorner 499950', 'XLLCENTER 500000'),
    { crs: '+proj=utm +zone=32' },
  ],
  ['GeoTIFF', TIFF, {}],
])('places %s', async (_, content, options) => {
  const file = await openBytes(content, options);
  expect(variablesOf(file).value).toMatchObject({ count: 5, missing: 1, min: 1, max: 6, mean: 3.2 });
  const { places, steps } = file.grid.samples('anything', {});
  expect(steps[0].map(({ values }) => values[0] ?? -9999)).toEqual(VALUES);
  expect(places[3]).toEqual({ lat: expect.closeTo(0, 8), lon: expect.closeTo(9, 8) });
  // 100 m of a meridian's 110,574 m a degree, at UTM's scale of 0.9996.
  expect(places[0].lat).toBeCloseTo(100 / 0.9996 / 110_574, 8);
});

it.each(['lat\\lon,20,21,22\n61,1,2,3\n60,4,NaN,6', 'lon/lat;61;60\n20;1;4\n21;2;\n22;3,0;6'])(
  'reads the matrix %j',
  async (text) => {
    const { places, steps } = (await openBytes(text)).grid.samples('chlorophyll', {});
    expect(steps[0].map(({ values }) => values[0] ?? -9999)).toEqual(VALUES);
    expect(places[2]).toEqual({ lat: 61, lon: 22 });
  },
);

it('says what it cannot place or hold', async () => {
  const unplaced = await openBytes(ASCII);
  expect(() => unplaced.grid.samples('depth', {})).toThrow(/no coordinate system.*crs: EPSG/);
  await expect(openBytes(ASCII, { crs: 'EPSG:999999' })).rejects.toThrow(/"EPSG:999999" is not known/);
  await expect(openBytes(ASCII.slice(0, -3))).rejects.toThrow(/5 values, and its header promises 3 × 2/);
  await expect(openBytes(ASCII.replace('ncols 3', 'ncols 90000000'))).rejects.toThrow(
    /180,000,000 cells, and the limit is 50,000,000/,
  );
  expect([...(await openBytes(',20,21\n61,1,2\n60,4,6')).warnings]).toEqual([
    expect.stringMatching(/Rows are read as latitudes/),
  ]);
});
