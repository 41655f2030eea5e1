import type { ReactNode } from 'react';
import type { WebhookFormat, WebhookView } from '#lib/api/room-views';
import { formatFor } from '#lib/fleet/alarms/chat-formats';
import { campaignPath, request } from '../session/api';
import { useResource } from '../session/use-resource';
import { Form, Labelled } from '../ui/form';
import { Loaded } from '../ui/states';
import { toast } from '../ui/toasts';
import { WebhookTest } from './webhook-test';

const SERVICES: Record<WebhookFormat, string> = {
  slack: 'Slack',
  discord: 'Discord',
  teams: 'Teams Workflows',
  ntfy: 'ntfy',
  json: 'JSON, for a program',
};

/** One that follows from the address goes on following it, when the address is changed. */
function chosenFormat({ url, format }: WebhookView): string {
  return url && format && format !== formatFor(url) ? format : '';
}

export function Webhook({ campaign }: { campaign: string }): ReactNode {
  const path = campaignPath(campaign, 'webhook');
  const webhook = useResource<WebhookView>(path, { refreshInterval: 5000 });
  const save = async ({ url, format }: Record<string, string>): Promise<void> => {
    await webhook.mutate(
      await request<WebhookView>('PUT', path, { url: url || null, format: format || null }),
    );
    toast(url ? 'Alarms are posted there from now on.' : 'Alarms are no longer posted.');
  };
  return (
    <section className="card stack" aria-label="Alarm webhook">
      <h2>
        Alarm webhook <small>of {campaign}</small>
      </h2>
      <p className="muted">Each alarm is posted when it is raised, acknowledged and cleared.</p>
      <Loaded resource={webhook}>
        {(saved) => (
          <div className="stack" key={`${saved.url ?? ''} ${saved.format ?? ''}`}>
            <Form className="inline-form" action="Save" submit={save}>
              <Labelled label="Address">
                <input name="url" type="url" placeholder="None" defaultValue={saved.url ?? ''} />
              </Labelled>
              <Labelled label="Service">
                <select name="format" defaultValue={chosenFormat(saved)}>
                  <option value="">By the address</option>
                  {Object.entries(SERVICES).map(([format, name]) => (
                    <option key={format} value={format}>
                      {name}
                    </option>
                  ))}
                </select>
              </Labelled>
            </Form>
            {saved.url && <WebhookTest path={path} webhook={saved} />}
          </div>
        )}
      </Loaded>
    </section>
  );
}
