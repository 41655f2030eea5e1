import type { ReactNode } from 'react';
import type { ExampleView } from '#lib/api/room-views';
import { useLive } from '../live/store';
import { useList } from '../session/use-resource';
import { FileButton } from '../ui/files';
import { Loaded } from '../ui/states';
import { type CampaignFile, fromYaml } from './campaign-file';
import { GOALS, STILL_WATER } from './goals';
import { replaceFile } from './setup-state';

export function StartingPoints(): ReactNode {
  const current = useLive(({ live }) => live?.campaign);
  const copy = (document: unknown, name: string): void =>
    replaceFile({ ...(document as CampaignFile), name });
  return (
    <main className="page">
      <div className="heading wraps">
        <div>
          <h1>New campaign</h1>
          <p className="muted">
            What do you want to find out? Then draw the water, pick vehicles, and add what is known.
          </p>
        </div>
        <div className="row">
          {current && (
            <button onClick={() => copy(current.document, `${current.name}-2`)}>Copy {current.name}</button>
          )}
          <FileButton take={async (file) => replaceFile(await fromYaml(await file.text()))}>
            Open a campaign file
          </FileButton>
        </div>
      </div>
      <ul className="examples goals">
        {GOALS.map(({ title, summary, Icon, file }) => (
          <li key={title}>
            <button
              className="card"
              onClick={() => replaceFile(structuredClone({ ...file, simulation: STILL_WATER }))}
            >
              <Icon />
              <strong>{title}</strong>
              <span className="muted">{summary}</span>
            </button>
          </li>
        ))}
      </ul>
      <h2>Or start from an example</h2>
      <Loaded resource={useList<ExampleView>('examples')}>
        {(examples) => (
          <ul className="examples">
            {examples.map(({ name, summary, document }) => {
              const { fields, vehicles = [] } = document as CampaignFile;
              const title = name.replace(/-demo$/, '');
              return (
                <li key={name}>
                  <button className="card" onClick={() => copy(document, `my-${title}`)}>
                    <strong>{title}</strong>
                    <span className="grow muted">{summary}</span>
                    <span className="row">
                      {Object.keys(fields).map((field) => (
                        <span key={field} className="badge info">
                          {field}
                        </span>
                      ))}
                      <span className="badge">
                        {vehicles.length} {vehicles.length === 1 ? 'vehicle' : 'vehicles'}
                      </span>
                    </span>
                  </button>
                </li>
              );
            })}
          </ul>
        )}
      </Loaded>
    </main>
  );
}
