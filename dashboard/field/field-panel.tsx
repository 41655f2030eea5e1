import type { ReactNode } from 'react';
import type { CampaignView } from '#lib/api/views';
import type { Layer, LayerChoice, Measure } from './layer';

interface Props {
  campaign: CampaignView;
  choice: LayerChoice;
  onChoose: (change: Partial<LayerChoice>) => void;
  layer: Layer | undefined;
  /** The node under the cursor. */
  hovered: number | undefined;
  failure: string | undefined;
}

const MEASURES: [Measure, string][] = [
  ['mean', 'Mean'],
  ['sd', 'Uncertainty'],
  ['excursion', 'Excursion'],
];

const figure = (value: number): number => Number(value.toPrecision(4));

export function FieldPanel({ campaign, choice, onChoose, layer, hovered, failure }: Props): ReactNode {
  const hasThreshold = campaign.fields.some(
    ({ name, threshold }) => name === choice.field && threshold !== null,
  );
  const value = hovered === undefined ? undefined : layer?.values.at(hovered);
  return (
    <section className="field-panel" aria-label="Map layer">
      <div className="row">
        <select
          aria-label="Field"
          value={choice.field}
          onChange={({ target }) => onChoose({ field: target.value })}
        >
          {campaign.fields.map(({ name }) => (
            <option key={name}>{name}</option>
          ))}
        </select>
        <select
          aria-label="Depth"
          value={choice.depth}
          onChange={({ target }) => onChoose({ depth: Number(target.value) })}
        >
          {campaign.area.depths.map((depth) => (
            <option key={depth} value={depth}>
              {depth} m deep
            </option>
          ))}
        </select>
      </div>
      <div className="segments" role="group" aria-label="Measure">
        {MEASURES.filter(([measure]) => measure !== 'excursion' || hasThreshold).map(([measure, label]) => (
          <button
            key={measure}
            aria-pressed={measure === choice.measure}
            onClick={() => onChoose({ measure })}
          >
            {label}
          </button>
        ))}
      </div>
      {layer && (
        <figure>
          <figcaption>
            <span>{layer.title}</span>
            {value !== undefined && <output>{value.toFixed(Math.abs(layer.range[1]) < 0.1 ? 5 : 2)}</output>}
          </figcaption>
          <div
            className="ramp"
            style={{ background: `linear-gradient(to right, ${layer.colours.join(', ')})` }}
          />
          <div className="row muted">
            {[layer.range[0], (layer.range[0] + layer.range[1]) / 2, layer.range[1]].map((tick) => (
              <span key={tick}>{figure(tick)}</span>
            ))}
          </div>
        </figure>
      )}
      {failure && (
        <p role="alert" className="fault">
          The map is out of date. {failure}
        </p>
      )}
    </section>
  );
}
