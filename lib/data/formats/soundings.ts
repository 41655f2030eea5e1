import type { Bounds, DataFile, Samples } from './data-file.js';
import { seabedFactor } from './meaning/direction.js';
import { scatteredSamples } from './scattered.js';

/** A seabed's places, and its depth in metres at each: NaN where the file has a gap. */
export function readSoundings(
  file: DataFile,
  { variable = 'bathymetry', scale }: { variable?: string; scale?: number },
  bounds: Bounds,
): { samples: Samples; depths: number[]; assumed: string | undefined } {
  const samples =
    file.grid?.samples(variable, { bounds, isSeabed: true }) ??
    scatteredSamples(file, variable, { isSeabed: true });
  const values = samples.places.map((_, place) => samples.steps[0][place].values.at(0) ?? NaN);
  const { units = {} } = file.options;
  const source = samples.stated?.source ?? 'the raster';
  // A variable that is called depth is in metres by now.
  const unit =
    samples.unit === 'm' && samples.stated?.quantity === 'depth'
      ? 'm'
      : [units[source], units.depth, samples.unit].find(Boolean);
  const everywhere = file.grid ? samples.everywhere?.() : values;
  const { factor, assumed } = seabedFactor(
    { ...samples.stated, source, unit },
    everywhere ? [values, everywhere] : [values],
    scale,
    file,
  );
  return { samples, depths: values.map((value) => value * factor), assumed };
}
