import type { ReactNode } from 'react';
import type { WebhookView } from '#lib/api/room-views';
import { campaignPath, request } from '../session/api';
import { useResource } from '../session/use-resource';
import { Form, Labelled } from '../ui/form';
import { Loaded } from '../ui/states';
import { toast } from '../ui/toasts';

export function Webhook({ campaign }: { campaign: string }): ReactNode {
  const path = campaignPath(campaign, 'webhook');
  const webhook = useResource<WebhookView>(path, { refreshInterval: 5000 });
  const save = async ({ url }: Record<string, string>): Promise<void> => {
    await webhook.mutate(await request<WebhookView>('PUT', path, { url: url || null }));
    toast(url ? 'Alarms are posted there from now on.' : 'Alarms are no longer posted.');
  };
  return (
    <section className="card stack" aria-label="Alarm webhook">
      <h2>
        Alarm webhook <small>of {campaign}</small>
      </h2>
      <p className="muted">Each alarm is posted as JSON when it is raised, acknowledged and cleared.</p>
      <Loaded resource={webhook}>
        {({ url, failure }) => (
          <Form className="inline-form" action="Save" submit={save}>
            <Labelled label="Address">
              <input name="url" type="url" placeholder="None" defaultValue={url ?? ''} />
            </Labelled>
            {failure && (
              <p role="alert" className="note critical">
                {failure} It is being tried again.
              </p>
            )}
          </Form>
        )}
      </Loaded>
    </section>
  );
}
