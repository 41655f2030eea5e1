import { zipSync } from 'fflate';
import { bytesSource } from '#lib/data/formats/byte-source';
import { readObservations } from '#lib/data/formats/observations';
import { openDataFile } from '#lib/data/formats/open-file';
import { summarizeRecords } from '#lib/data/formats/summary';

/** Under a name that says nothing of its format. */
export function openBytes(content, options = {}) {
  return openDataFile(bytesSource('data', Buffer.from(content)), options);
}

export async function observationsIn(content, options = {}) {
  return [...readObservations(await openBytes(content, options))];
}

/** By name. */
export function variablesOf(file) {
  const { variables } = file.summary?.() ?? summarizeRecords(file.records, file.warnings);
  return Object.fromEntries(variables.map((variable) => [variable.name, variable]));
}

export function zip(entries) {
  return zipSync(
    Object.fromEntries(Object.entries(entries).map(([name, text]) => [name, Buffer.from(text)])),
  );
}

/** A NetCDF variable from `[dimensions, value at each index, attributes, type]`, for `writeClassic`. */
export function netcdfVariables(sizes, definitions) {
  return Object.entries(definitions).map(([name, [axes, valueAt, attributes = {}, type = 'f64']]) => {
    const dimensions = axes ? axes.split(' ') : [];
    const shape = dimensions.map((dimension) => sizes[dimension]);
    const indexOf = (flat) =>
      shape.map((size, k) => Math.floor(flat / shape.slice(k + 1).reduce((a, b) => a * b, 1)) % size);
    const read = () =>
      Float64Array.from({ length: shape.reduce((a, b) => a * b, 1) }, (_, flat) => valueAt(...indexOf(flat)));
    const entries = Object.entries(attributes).map(([key, value]) => [
      key,
      typeof value === 'string' ? value : { values: [value], isFloat: !Number.isInteger(value) },
    ]);
    return { name, dimensions, shape, type, attributes: new Map(entries), read };
  });
}
