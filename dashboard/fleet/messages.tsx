import type { ReactNode } from 'react';
import type { VehicleView } from '#lib/api/views';

/** The latest satellite messages, and bytes that could not be decoded. */
export function Messages({ vehicle: { messages, undecoded } }: { vehicle: VehicleView }): ReactNode {
  if (messages.length === 0) return null;
  return (
    <details className="messages">
      <summary>
        Latest messages {undecoded > 0 && <span className="fault">({undecoded} not decoded)</span>}
      </summary>
      <ul>
        {messages.toReversed().map(({ time, link, direction, summary, undecoded: isUndecoded, hex }, k) => (
          <li key={k}>
            <span className="muted">
              {time.slice(11, 19)} UTC · {direction} by {link}
            </span>
            <br />
            {summary} {isUndecoded && <code>{hex}</code>}
          </li>
        ))}
      </ul>
    </details>
  );
}
