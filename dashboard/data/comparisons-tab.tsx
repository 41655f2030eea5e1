import { type ReactNode, useState } from 'react';
import { COMPARISON_HEADINGS, comparisonRow, encounterOf } from '#lib/results/analysis/comparison-table';
import type { ComparisonsView, LayersView } from '#lib/api/analysis-views';
import { crossPlot, layerFigures } from '#lib/results/figures/comparisons';
import { withQuery } from '../session/api';
import { usePath } from '../shell/campaign-name';
import { Form, Labelled, options } from '../ui/form';
import { Loaded, Loading } from '../ui/states';
import { type Basis, type Query, useAnswer } from './basis';
import { DataTable } from './data-table';
import { Figures } from './figures';

export function ComparisonsTab({ basis }: { basis: Basis }): ReactNode {
  const path = usePath();
  const [settings, setSettings] = useState<Query>();
  const comparisons = useAnswer<ComparisonsView>(
    settings ? withQuery(path('analysis', 'comparisons'), { ...basis, ...settings }) : null,
  );
  const layers = useAnswer<LayersView>(
    comparisons.data ? withQuery(path('analysis', 'layers'), { ...basis, fit: settings?.fit }) : null,
  );
  return (
    <>
      <Form className="inline-form" action="Compare" submit={setSettings}>
        <Labelled label="Each platform's parameters">
          <select name="fit">
            <option value="likelihood">Fitted by likelihood</option>
            <option value="cv">Fitted by cross-validation</option>
            <option value="none">The campaign's own</option>
          </select>
        </Labelled>
        <Labelled label="Least correlation of a pair">
          <input
            name="minCorrelation"
            type="number"
            min={0.01}
            max={1}
            step={0.01}
            defaultValue={0.25}
            required
          />
        </Labelled>
      </Form>
      {!settings && (
        <p className="muted">Each platform gets a model of its own, and they are compared where they met.</p>
      )}
      {comparisons.isLoading ? (
        <Loading>Fitting each platform's models. This can take a minute.</Loading>
      ) : (
        settings && <Loaded resource={comparisons}>{(view) => <Comparisons view={view} />}</Loaded>
      )}
      {comparisons.data && (
        <Loaded resource={layers}>
          {({ items }) =>
            items.length > 0 && (
              <>
                <h2>Layers</h2>
                <Figures list={layerFigures(items)} />
              </>
            )
          }
        </Loaded>
      )}
    </>
  );
}

function Comparisons({ view: { items, apart } }: { view: ComparisonsView }): ReactNode {
  const encounters = [...new Set(items.map(encounterOf))];
  const [chosen, setChosen] = useState('');
  const shown = encounters.includes(chosen) ? chosen : encounters[0];
  const strangers = apart.length > 0 && (
    <p className="muted">
      Never near enough to compare: {apart.map((pair) => pair.join(' and ')).join('; ')}.
    </p>
  );
  if (items.length === 0)
    return strangers || <p className="muted">No two platforms measured the same thing.</p>;
  return (
    <>
      <h2>y = gain × x + offset, with standard errors</h2>
      <DataTable label="Comparisons" headings={COMPARISON_HEADINGS} rows={items.map(comparisonRow)} />
      {strangers}
      <Labelled label="Cross-plots of">
        <select value={shown} onChange={({ target }) => setChosen(target.value)}>
          {options(encounters)}
        </select>
      </Labelled>
      <Figures isNarrow list={items.filter((each) => encounterOf(each) === shown).map(crossPlot)} />
    </>
  );
}
