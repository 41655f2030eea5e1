import { scaleLinear } from 'd3-scale';
import type { ReactNode } from 'react';
import { cssColour } from '#lib/results/figures/colours';
import { significant } from '../format/quantities';
import type { ColourScale } from './colour-maps';

/** A legend. `mark` is a value to point out, such as a threshold. */
export function ColourBar({
  title,
  scale,
  mark,
}: {
  title: string;
  scale: ColourScale;
  mark?: number | null;
}): ReactNode {
  const share = scaleLinear(scale.range, [0, 100]);
  const isMarked = typeof mark === 'number' && share(mark) >= 0 && share(mark) <= 100;
  return (
    <figure className="colour-bar">
      <figcaption>{title}</figcaption>
      <div
        className="ramp"
        style={{ background: `linear-gradient(to right, ${scale.colours.map(cssColour).join()})` }}
      >
        {isMarked && <i style={{ left: `${share(mark)}%` }} />}
      </div>
      <div className="ticks">
        {share.ticks(4).map((tick) => (
          <span key={tick} style={{ left: `${share(tick)}%` }}>
            {significant(tick)}
          </span>
        ))}
      </div>
    </figure>
  );
}
