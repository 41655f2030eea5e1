import type { ReactNode } from 'react';
import { useState } from 'react';
import type { WebhookTestView, WebhookView } from '#lib/api/room-views';
import { messageOf } from '#lib/core/input-error';
import { request } from '../session/api';

/** The button that tries a saved webhook, and what has gone wrong with it. */
export function WebhookTest({ path, webhook }: { path: string; webhook: WebhookView }): ReactNode {
  const { failure, refusals, lastRefusal } = webhook;
  const [test, setTest] = useState<WebhookTestView | 'sending'>();
  const send = async (): Promise<void> => {
    setTest('sending');
    const answer = request<WebhookTestView>('POST', `${path}/test`);
    setTest(await answer.catch((error: unknown) => ({ failure: messageOf(error) })));
  };
  const outcome = typeof test === 'object' ? test : undefined;
  const faults = [
    outcome?.failure && `The test failed. ${outcome.failure}`,
    failure && `Alarms are waiting. ${failure} It is being tried again.`,
    refusals > 0 &&
      `${refusals === 1 ? '1 message was' : `${refusals} messages were`} refused and passed over. ${lastRefusal ?? ''} Check the address and the service, and save again.`,
  ];
  return (
    <>
      <div className="row">
        <button
          type="button"
          aria-busy={test === 'sending'}
          onClick={() => test === 'sending' || void send()}
        >
          Send a test
        </button>
        <span role="status" className="muted">
          {outcome?.failure === null && 'It was accepted. Check that it shows there.'}
        </span>
      </div>
      {faults.filter(Boolean).map((fault, k) => (
        <p key={k} role="alert" className="note critical">
          {fault}
        </p>
      ))}
    </>
  );
}
