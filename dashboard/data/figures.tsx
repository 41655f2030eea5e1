import { plot } from '@observablehq/plot';
import { type ReactNode, useEffect, useRef } from 'react';
import { type Figure, plotsOf } from '#lib/results/figures/figure';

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
  useEffect(
    () => holder.current?.replaceChildren(...plotsOf(figure).map((options) => plot(options))),
    [figure],
  );
  return (
    <figure>
      <figcaption>{figure.title}</figcaption>
      <div ref={holder} aria-hidden />
    </figure>
  );
}
