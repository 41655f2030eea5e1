import type { ReactNode } from 'react';
import type { CommandView } from '#lib/api/views';
import { significant } from '../format/quantities';

export const SHOWN_CANDIDATES = 5;

/** What the planner chose its first step from. The map numbers them alike. */
export function Candidates({
  decision: { candidates, strategy },
  reason,
}: {
  decision: NonNullable<CommandView['decision']>;
  reason: string;
}): ReactNode {
  const best = Math.max(...candidates.map(({ score }) => Math.abs(score)));
  return (
    <div className="stack tight">
      <h3>Why it goes there</h3>
      <p className="muted">
        {reason}{' '}
        {candidates.length > 1
          ? `The ${strategy} strategy chose its first step from these, by what each would teach.`
          : `Planned by ${strategy}.`}
      </p>
      {candidates.length > 0 && (
        <table className="candidates">
          <thead>
            <tr>
              <th>Candidate</th>
              <th>Deepest</th>
              <th>Expected gain</th>
            </tr>
          </thead>
          <tbody>
            {candidates.slice(0, SHOWN_CANDIDATES).map(({ waypoints, score }, k) => (
              <tr key={k}>
                <td>
                  {k + 1} {k === 0 && `of ${candidates.length}`}
                </td>
                <td>{significant(Math.max(0, ...waypoints.map(({ depth }) => depth)), 3)} m</td>
                <td>
                  <span className="bar" style={{ width: `${(50 * Math.abs(score)) / (best || 1)}%` }} />{' '}
                  {significant(score)}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </div>
  );
}
