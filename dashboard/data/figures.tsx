import { plot } from '@observablehq/plot';
import { createContext, type ReactNode, use, useEffect, useRef } from 'react';
import { type Figure, type Palette, plotsOf } from '#lib/results/figures/figure';

export const CampaignPalette = createContext<Palette | undefined>(undefined);

/** The report's own charts, in the page's colours. */
export function Figures({ list, isNarrow }: { list: readonly Figure[]; isNarrow?: boolean }): ReactNode {
  return (
    <div className={isNarrow ? 'figures narrow' : 'figures'}>
      {list.map((figure, k) => (
        <Drawn key={k} figure={figure} />
      ))}
    </div>
  );
}

function Drawn({ figure }: { figure: Figure }): ReactNode {
  const holder = useRef<HTMLDivElement>(null);
  const palette = use(CampaignPalette);
  useEffect(
    () => holder.current?.replaceChildren(...plotsOf(figure, palette).map((options) => plot(options))),
    [figure, palette],
  );
  return (
    <figure>
      <figcaption>{figure.title}</figcaption>
      <div ref={holder} aria-hidden />
    </figure>
  );
}
