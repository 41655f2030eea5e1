import { writeArrayBuffer } from 'geotiff';
import type { CubeView } from '#lib/api/analysis-views';
import type { Bounds } from '../data-file.js';

/** Of a cube with one time and one depth, whose cells fill `bounds`. Band 1 is the mean, and band 2 the sd. */
export function fieldGeotiff(
  { lats, lons, mean, sd }: CubeView,
  { south, north, west, east }: Bounds,
): Uint8Array {
  const [height, width] = [lats.length, lons.length];
  const pixels = new Float64Array(2 * height * width);
  mean.forEach((value, k) => {
    const row = height - 1 - Math.floor(k / width);
    pixels.set([value, sd[k]], 2 * (row * width + (k % width)));
  });
  const file = writeArrayBuffer(pixels, {
    height,
    width,
    ModelTiepoint: [0, 0, 0, west, north, 0],
    ModelPixelScale: [(east - west) / width, (north - south) / height, 0],
    GTModelTypeGeoKey: 2,
    GTRasterTypeGeoKey: 1,
    GeographicTypeGeoKey: 4326,
    PhotometricInterpretation: 1,
    ExtraSamples: [0],
  });
  return new Uint8Array(file);
}
