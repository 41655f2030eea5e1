import { type ReactNode, useMemo, useState } from 'react';
import type { PriorView } from '#lib/api/room-views';
import type { LatLon } from '#lib/core/geo/point';
import { withUnit } from '#lib/core/units';
import { coloursFor } from '#lib/results/figures/colours';
import { ColourBar } from '../charts/colour-bar';
import { FieldLayer } from '../layers/field-layer';
import { useView } from '../map/map-context';

/** What the planner will start from, with the places of any casts. */
export function PriorPreview({ priors, boundary }: { priors: PriorView[]; boundary: LatLon[] }): ReactNode {
  const { project } = useView();
  const [chosen, setChosen] = useState(0);
  const { layers, prior, shown } = useMemo(() => {
    const all = priors.flatMap((prior) => prior.depths.map((depth, layer) => ({ prior, depth, layer })));
    const { prior, layer } = all.at(chosen) ?? all[0];
    const scale = { colours: coloursFor(prior.field), range: prior.scale };
    return { layers: all, prior, shown: { nodes: prior, values: prior.values[layer], scale } };
  }, [priors, chosen]);
  return (
    <>
      <FieldLayer area={{ boundary, spacing: prior.spacing }} shown={shown} />
      <svg className="overlay casts" aria-hidden>
        <path
          d={prior.readings
            .map(project)
            .map(({ x, y }) => `M${x - 5} ${y}h10m-5-5v10`)
            .join('')}
        />
      </svg>
      <section className="floating legend" aria-label="What is known">
        <ColourBar title={`Expected ${withUnit(prior.field, prior.unit)}`} scale={shown.scale} />
        {layers.length > 1 && (
          <select
            aria-label="Shown on the map"
            value={chosen}
            onChange={({ target }) => setChosen(Number(target.value))}
          >
            {layers.map((each, k) => (
              <option key={k} value={k}>
                {each.prior.field} at {each.depth} m
              </option>
            ))}
          </select>
        )}
      </section>
    </>
  );
}
