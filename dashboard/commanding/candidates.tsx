import type { ReactNode } from 'react';
import type { CommandView } from '#lib/api/views';
import type { GeoPosition } from '#lib/core/geo/point';
import { capitalised, significant } from '../format/quantities';
import { type Candidate, wayOf } from './proposal-words';

export const SHOWN_CANDIDATES = 5;

/** What the planner chose its tour and its first step from. The map numbers the steps alike. */
export function Candidates({
  decision: { candidates, tours, strategy },
  reason,
  start,
}: {
  decision: NonNullable<CommandView['decision']>;
  reason: string;
  /** Unknown once it has set off. */
  start: GeoPosition | undefined;
}): ReactNode {
  const deepest = ({ waypoints }: Candidate): string =>
    `To ${significant(Math.max(0, ...waypoints.map(({ depth }) => depth)), 3)} m`;
  return (
    <div className="stack tight">
      <h3>Why it goes there</h3>
      <p className="muted">
        {reason}{' '}
        {candidates.length > 1
          ? `The ${strategy} strategy chose its first step from ${candidates.length}, by what each would teach.`
          : `Planned by ${strategy}.`}
      </p>
      <Ranking
        headings={['Candidate', 'Expected gain']}
        list={candidates}
        label={(each, k) =>
          `${k + 1}. ${each.label ?? (start ? capitalised(wayOf(start, each.waypoints)) : deepest(each))}`
        }
        gain={significant}
      />
      <Ranking
        headings={['Tour', 'Doubt cleared']}
        list={tours}
        label={({ label = 'A tour' }, k) => (k === 0 ? `${label} (chosen)` : label)}
        gain={(share) => `${(100 * share).toFixed(1)}%`}
      />
    </div>
  );
}

interface RankingProps {
  headings: [string, string];
  list: Candidate[];
  label: (candidate: Candidate, index: number) => string;
  gain: (score: number) => string;
}

function Ranking({ headings, list, label, gain }: RankingProps): ReactNode {
  if (list.length === 0) return null;
  const best = Math.max(...list.map(({ score }) => Math.abs(score)));
  return (
    <table className="candidates">
      <thead>
        <tr>
          <th>{headings[0]}</th>
          <th>{headings[1]}</th>
        </tr>
      </thead>
      <tbody>
        {list.slice(0, SHOWN_CANDIDATES).map((each, k) => (
          <tr key={k}>
            <td>{label(each, k)}</td>
            <td>
              <span className="bar" style={{ width: `${(40 * Math.abs(each.score)) / (best || 1)}%` }} />{' '}
              {gain(each.score)}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
