import { LoaderCircle } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ChartView } from '#lib/api/room-views';
import { withUnit } from '#lib/core/units';
import { ColourBar } from '../charts/colour-bar';
import { significant } from '../format/quantities';
import { usePicture } from '../live/store';
import { SURE } from './field-layer';
import type { Layer } from './use-layer';

export function Legend({
  layer: { choice, shown, readings, error, isWaiting },
  chart,
}: {
  layer: Layer;
  chart: ChartView | undefined;
}): ReactNode {
  const { field, measure } = choice;
  const mark = { mean: field.threshold, excursion: 0.5, sd: null, score: null }[measure];
  const isPlanning = usePicture(({ vehicles }) => vehicles.some(({ control }) => control !== 'manual'));
  const isDrifting = usePicture(({ vehicles }) => vehicles.some(({ drift }) => drift));
  const hasFront = field.threshold !== null;
  const keys: [look: string, meaning: string, isShown: boolean][] = [
    ['front', `Front at ${significant(field.threshold ?? 0)}`, hasFront],
    ['band', `Side under ${100 * SURE}% sure`, hasFront],
    ['plan', 'Plan', true],
    ['proposed', 'Proposal', isPlanning],
    ['tour', 'Intended tour', isPlanning],
    ['candidate', 'Candidates 1 to 5', isPlanning],
    ['gap', 'Not reported', true],
    ['drift', 'Drift', isDrifting],
    ['land', 'Land, or unsounded', Boolean(chart?.land.length)],
  ];
  return (
    <section className="floating legend" aria-label="Legend" aria-busy={isWaiting}>
      {shown && <ColourBar title={shown.title} scale={shown.scale} mark={mark} />}
      {readings && measure !== 'mean' && (
        <ColourBar title={`Tracks: ${withUnit(field.name, field.unit)}`} scale={readings} />
      )}
      {error ? (
        <p role="status" className="toned warning">
          {shown ? 'This map is out of date.' : 'There is no map.'} {error}
        </p>
      ) : (
        isWaiting && (
          <p role="status" className="row muted">
            <LoaderCircle className="spin" /> Working out the map…
          </p>
        )
      )}
      <ul className="keys">
        {keys.map(
          ([look, meaning, isShown]) =>
            isShown && (
              <li key={look}>
                <i className={`key-${look}`} /> {meaning}
              </li>
            ),
        )}
      </ul>
    </section>
  );
}
