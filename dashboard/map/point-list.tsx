import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { LatLon } from '#lib/core/geo/point';
import { formatPosition, parsePosition } from '../format/position';
import { usePreferences } from '../session/preferences';
import { Form, Labelled } from '../ui/form';

interface Props<Place> {
  places: readonly Place[];
  onChange: (places: Place[]) => void;
  onAdd: (place: LatLon) => void;
  /** More of a point's row. */
  extra?: (place: Place, index: number) => ReactNode;
}

export function readPosition(text: string): LatLon {
  const place = parsePosition(text);
  if (place) return place;
  throw new Error(
    `"${text}" is not a position. Give latitude and then longitude, as 63.4512, 10.3070 or 63 27.07 N 10 18.42 E.`,
  );
}

/** A sketch's points as text, for those who have a position to type or no mouse. */
export function PointList<Place extends LatLon>({ places, onChange, onAdd, extra }: Props<Place>): ReactNode {
  const notation = usePreferences((preferences) => preferences.notation);
  return (
    <>
      {places.length > 0 && (
        <ol className="points" aria-label="Points">
          {places.map((place, k) => (
            <li key={k}>
              <b>{k + 1}</b>
              <span className="grow">{formatPosition(place, notation)}</span>
              {extra?.(place, k)}
              <button
                type="button"
                className="quiet icon"
                aria-label={`Remove point ${k + 1}`}
                onClick={() => onChange(places.toSpliced(k, 1))}
              >
                <X />
              </button>
            </li>
          ))}
        </ol>
      )}
      <Form
        className="inline-form secondary"
        action="Add"
        submit={({ position }, form) => (onAdd(readPosition(position)), form.reset())}
      >
        <Labelled label="Click the map, or type a position">
          <input name="position" placeholder="63 27.07 N 10 18.42 E" autoComplete="off" required />
        </Labelled>
      </Form>
    </>
  );
}
