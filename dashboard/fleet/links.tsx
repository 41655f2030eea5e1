import type { ReactNode } from 'react';
import type { VehicleView } from '#lib/api/views';
import { recentTime } from '../format/time';

export function Links({
  vehicle: { links, satellite, messages, undecoded },
}: {
  vehicle: VehicleView;
}): ReactNode {
  return (
    <div className="stack tight">
      <h3>Links</h3>
      {links.length === 0 && <small>None has been opened yet.</small>}
      {links.map(({ name, up, reason, since }) => (
        <div key={name}>
          <div className="heading">
            <span>
              {name} <span className={`badge ${up ? 'good' : 'warning'}`}>{up ? 'up' : 'down'}</span>
            </span>
            <small>since {recentTime(since)}</small>
          </div>
          <small>{reason}</small>
        </div>
      ))}
      {satellite && (
        <small>
          Satellite today: {satellite.used.toLocaleString('en')} of {satellite.allowance.toLocaleString('en')}{' '}
          bytes.
        </small>
      )}
      {messages.length > 0 && (
        <details>
          <summary>Latest messages{undecoded > 0 && ` (${undecoded} could not be decoded)`}</summary>
          <ol className="stack tight">
            {messages.toReversed().map((message, k) => (
              <li key={k}>
                <small>
                  {recentTime(message.time)}, {message.direction} by {message.link}
                </small>
                <p>{message.summary}</p>
                {message.undecoded && <code>{message.hex}</code>}
              </li>
            ))}
          </ol>
        </details>
      )}
    </div>
  );
}
