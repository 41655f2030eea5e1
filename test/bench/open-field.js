import { openCampaign } from '#lib/campaign/campaign';
import { createModel } from '#lib/field/create-model';
import { LocalFrame } from '#lib/core/geo/local-frame';
import { LINK_KINDS } from '#lib/links/registry';

/** Makes models as the services do, on a block of cells with layers a metre apart. */
export async function openField({ cells: [north, east, layers], spacing }, settings, prior) {
  const frame = new LocalFrame({ lat: 63.45, lon: 10.4 });
  const boundary = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ].map(([x, y]) => frame.toLatLon({ east: x * (east - 1) * spacing, north: y * (north - 1) * spacing }));
  const area = { boundary, spacing, depths: Array.from({ length: layers }, (_, k) => k + 0.5) };
  const {
    fields: [field],
    chart: { lattice },
  } = await openCampaign(
    { name: 'bench', area, fields: { x: { prior: 0, ...settings } } },
    undefined,
    LINK_KINDS,
  );
  const chosen = { ...field, prior: prior ?? field.prior };
  return { newModel: () => createModel(chosen, lattice), nodes: lattice.nodes, field: chosen, lattice };
}
