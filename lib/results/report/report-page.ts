import { comparisonsSection, layersSection } from './analysis-sections.js';
import { answerSection } from './answer-section.js';
import { coverageSection, mapsSection, readingsSection, residualsSection } from './data-sections.js';
import { type Content, html, timeText } from './markup.js';
import { page } from './page.js';
import { commandsSection, logbookSection, parametersSection, sortiesSection } from './record-sections.js';
import type { Report } from './report.js';

const SECTIONS: [title: string, content: (report: Report) => Content][] = [
  ['What was found', answerSection],
  ['Coverage', coverageSection],
  ['Sorties', sortiesSection],
  ['Readings', readingsSection],
  ['Maps and sections', mapsSection],
  ['Against the ocean model', residualsSection],
  ['Layers', layersSection],
  ['Comparisons', comparisonsSection],
  ['Logbook', logbookSection],
  ['Commands', commandsSection],
  ['Parameters', parametersSection],
];

export function reportPage(report: Report): string {
  const { name, settings, simulated } = report.campaign;
  const sections = SECTIONS.map(([title, content]) => ({ title, body: html`${content(report)}` })).filter(
    ({ body }) => body.text,
  );
  return page(
    `${name}: ${simulated ? 'simulated ' : ''}report`,
    html`<h1>${name}</h1>
      ${simulated && html`<p class="simulated"><strong>Simulated.</strong> This was a rehearsal: its vehicles and the sea that they measured were not real.</p>`}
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
      )}`,
  );
}
