import { Layers } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { usePicture } from '../live/store';
import { chooseLayer, type Measure } from '../room/room-state';
import { usePreferences } from '../session/preferences';
import { options } from '../ui/form';
import { Segmented } from '../ui/segmented';
import { type Choice, hasFront } from './use-layer';

const TRACKS = [
  ['', 'All tracks'],
  ['3600', 'Last hour'],
  ['600', 'Last 10 min'],
  ['0', 'No tracks'],
];

export function LayerBar({ choice: { field, depth, measure, platform } }: { choice: Choice }): ReactNode {
  const { fields, area } = usePicture(({ campaign }) => campaign);
  const platforms = JSON.parse(
    usePicture(({ trails }) => JSON.stringify(trails.measuring(field.name))),
  ) as string[];
  const trackSeconds = usePreferences((preferences) => preferences.trackSeconds);
  const [isOpen, setIsOpen] = useState(false);
  const excursion = hasFront(field) && { excursion: 'Excursion' };
  return (
    <div className="floating layer-bar" role="group" aria-label="Layers">
      <button className="quiet" aria-expanded={isOpen} onClick={() => setIsOpen(!isOpen)}>
        <Layers /> Layers
      </button>
      <select
        aria-label="Field"
        value={field.name}
        onChange={({ target }) => chooseLayer({ field: target.value })}
      >
        {options(fields.map(({ name }) => name))}
      </select>
      <Segmented<Measure>
        label="Measure"
        value={measure}
        options={{ mean: 'Mean', sd: 'Uncertainty', ...excursion, score: 'Score' }}
        onChange={(chosen) => chooseLayer({ measure: chosen })}
      />
      <select
        aria-label="Depth"
        value={depth}
        onChange={({ target }) => chooseLayer({ depth: Number(target.value) })}
      >
        {area.depths.map((each) => (
          <option key={each} value={each}>
            {each} m deep
          </option>
        ))}
      </select>
      <select
        aria-label="Readings from"
        value={platform ?? ''}
        onChange={({ target }) => chooseLayer({ platform: target.value || undefined })}
      >
        <option value="">Fused</option>
        {platforms.map((each) => (
          <option key={each} value={each}>
            Only {each}
          </option>
        ))}
      </select>
      <select
        aria-label="Tracks"
        value={trackSeconds ?? ''}
        onChange={({ target }) =>
          usePreferences.setState({ trackSeconds: target.value ? Number(target.value) : null })
        }
      >
        {TRACKS.map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}
