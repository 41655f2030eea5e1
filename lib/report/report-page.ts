import { comparisonsSection, layersSection } from './analysis-sections.js';
import { coverageSection, mapsSection, readingsSection, residualsSection } from './data-sections.js';
import { type Content, html, Markup, timeText } from './markup.js';
import { commandsSection, logbookSection, parametersSection } from './record-sections.js';
import type { Report } from './report.js';

const SECTIONS: [title: string, content: (report: Report) => Content][] = [
  ['Coverage', coverageSection],
  ['Readings', readingsSection],
  ['Maps and sections', mapsSection],
  ['Against the ocean model', residualsSection],
  ['Layers', layersSection],
  ['Comparisons', comparisonsSection],
  ['Logbook', logbookSection],
  ['Commands', commandsSection],
  ['Parameters', parametersSection],
];

const STYLE = new Markup(`<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2733; background: #fff; max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
h1 { margin-bottom: 0 } h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccd4dc } h2, h3 { break-after: avoid }
nav { display: flex; flex-wrap: wrap; gap: .3rem 1.2rem } a { color: #0a5c9e } .note { color: #55626f }
.figures { display: grid; gap: 1.2rem 2rem; grid-template-columns: repeat(auto-fill, minmax(min(100%, 26rem), 1fr)); margin: 1rem 0 }
.figures.narrow { grid-template-columns: repeat(auto-fill, minmax(min(100%, 18rem), 1fr)) }
figure { margin: 0; break-inside: avoid } figcaption { font-weight: 600; font-size: 13px; margin-bottom: .3rem }
.table { overflow-x: auto; margin: 1rem 0 } table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { text-align: left; vertical-align: top; padding: .25rem 1.2rem .25rem 0; border-bottom: 1px solid #e6ebf0 }
.text, pre { white-space: pre-wrap; overflow-wrap: anywhere } summary { cursor: pointer; margin: .4rem 0 } pre { font-size: 12px }
</style>`);

/** One page that loads nothing and runs nothing. */
export function reportPage(report: Report): string {
  const { name, settings } = report.campaign;
  const sections = SECTIONS.map(([title, content]) => ({ title, body: html`${content(report)}` })).filter(
    ({ body }) => body.text,
  );
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'" />
        <title>${name}: report</title>
        ${STYLE}
      </head>
      <body>
        <h1>${name}</h1>
        ${settings.description && html`<p>${settings.description}</p>`}
        <p class="note">
          Made by Halocline on ${timeText(report.created)} from the journal up to position ${report.seq}. All
          times are UTC.
        </p>
        <nav>${sections.map(({ title }, k) => html`<a href="#part-${k}">${title}</a>`)}</nav>
        ${sections.map(
          ({ title, body }, k) =>
            html`<section>
              <h2 id="part-${k}">${title}</h2>
              ${body}
            </section>`,
        )}
      </body>
    </html> `.text;
}
