import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { type Figure, type Palette, plotsOf } from '#lib/results/figures/figure';
import { escapeMarkup } from '#lib/data/formats/escape-markup';

/** Markup that is safe as it stands. Anything else that goes into a page is text. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | undefined | false | readonly Content[];

export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.reduce((page, part, k) => page + render(contents[k - 1]) + part));
}

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === 'object') return content.map(render).join('');
  return content === undefined || content === false ? '' : escapeMarkup(String(content));
}

export function table(
  headings: readonly string[],
  rows: readonly (readonly Content[])[],
  whenEmpty = 'None.',
): Markup {
  if (rows.length === 0) return html`<p class="note">${whenEmpty}</p>`;
  const body = rows.map(
    (row) =>
      html`<tr>
        ${row.map((cell) => html`<td>${cell}</td>`)}
      </tr>`,
  );
  return html`<div class="table">
    <table>
      <thead>
        <tr>
          ${headings.map((heading) => html`<th>${heading}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${body}
      </tbody>
    </table>
  </div>`;
}

interface Drawn {
  outerHTML: string;
  querySelectorAll: (selector: string) => { removeAttribute: (name: string) => void }[];
}

export function figures(list: readonly Figure[], palette?: Palette, kind = 'wide'): Markup {
  const { document } = parseHTML('<html></html>') as { document: unknown };
  const drawn = list.map((figure) => {
    const plots = plotsOf(figure, palette).map((options) => {
      const plot = Plot.plot({ ...options, document }) as Drawn;
      // Plot labels each mark with its type, which tells a screen reader nothing and is not valid there.
      for (const mark of plot.querySelectorAll('svg [aria-label]')) mark.removeAttribute('aria-label');
      const { outerHTML } = plot;
      // Hundredths of a pixel are most of a chart's size. Only paths are cut, so that no label changes.
      return new Markup(outerHTML.replace(/ d="[^"<>]*"/g, (path) => path.replace(/(\.\d\d)\d+/g, '$1')));
    });
    return html`<figure>
      <figcaption>${figure.title}</figcaption>
      ${plots}
    </figure>`;
  });
  return html`<div class="figures ${kind}">${drawn}</div>`;
}

export function timeText(time: string | number): string {
  return new Date(typeof time === 'number' ? 1000 * time : time).toISOString().slice(0, 19).replace('T', ' ');
}
