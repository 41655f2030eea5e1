import type { ReactNode } from 'react';
import { PUBLIC_MAP_NAMES, PUBLIC_MAPS } from '#lib/api/public-maps';
import type { InstallationView } from '#lib/api/room-views';
import { request } from '../session/api';
import { useResource } from '../session/use-resource';
import { Form } from '../ui/form';
import { Loaded } from '../ui/states';
import { toast } from '../ui/toasts';

export function PublicMaps(): ReactNode {
  const installation = useResource<InstallationView>('installation');
  const save = async (values: Record<string, string>): Promise<void> => {
    await request(
      'PUT',
      'installation/maps',
      Object.fromEntries(PUBLIC_MAP_NAMES.map((name) => [name, name in values])),
    );
    await installation.mutate();
    toast('The maps are set.');
  };
  return (
    <section className="card stack" aria-label="Public maps">
      <h2>Public maps</h2>
      <p className="muted">
        Each browser then asks these servers for tiles, which shows them the waters that you look at. They are
        not for navigation.
      </p>
      <Loaded resource={installation}>
        {({ maps }) => (
          <Form action="Set the maps" submit={save}>
            {PUBLIC_MAP_NAMES.map((name) => (
              <label key={name} className="row">
                <input type="checkbox" name={name} defaultChecked={maps[name]} />
                {PUBLIC_MAPS[name].title} <small>{PUBLIC_MAPS[name].credit}</small>
              </label>
            ))}
          </Form>
        )}
      </Loaded>
    </section>
  );
}
