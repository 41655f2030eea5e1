import { expect, it, vi } from 'vitest';
import { at, fjord } from '#test/campaigns';
import { inProcess } from '#test/control';

// A buoy that calls at a route of its own, as one more entry in the registry.
vi.mock('#lib/links/registry', async (original) => {
  const { z } = await import('zod');
  const { LIVE_STREAM } = await import('#lib/links/link-kind');
  const { PolledLink } = await import('#lib/links/polled-link');
  class BuoyLink extends PolledLink {
    async answer({ lat, lon, salinity, did }, settle) {
      const { reporter, state, now } = this.context;
      const place = { time: now(), lat, lon, depth: 0 };
      reporter.fix(place);
      reporter.reading({ ...place, id: `buoy/${place.time}`, platform: state.name, values: { salinity } });
      reporter.evidence(now(), ({ id }) =>
        id === did ? { stage: 'done', reason: 'It says so.' } : undefined,
      );
      return { todo: (await this.collect(settle)).map(({ id }) => id) };
    }
  }
  const buoy = {
    schema: z.strictObject({ type: z.literal('buoy') }),
    abilities: () => ({ ...LIVE_STREAM, caller: 'vehicle' }),
    route: {
      path: 'ping',
      body: z.object({ lat: z.number(), lon: z.number(), salinity: z.number(), did: z.string().optional() }),
    },
    open: (_, context) => new BuoyLink(context),
  };
  return { LINK_KINDS: [...(await original()).LINK_KINDS, buoy] };
});

it('a kind of link that only the registry knows works through control and the gateway', async () => {
  const { api, withGateway } = await inProcess(
    fjord({ vehicle: { link: { type: 'buoy' }, control: 'manual' } }),
  );
  const VEHICLE = 'campaigns/fjord/vehicles/auv-1';
  const { token } = (await api.post(`${VEHICLE}/token`)).body;
  const links = await withGateway();
  const ping = (did) =>
    fetch(`${links}/${VEHICLE}/ping`, {
      method: 'POST',
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
      body: JSON.stringify({ ...at(100, 100), salinity: 27.5, did }),
    }).then(
      (response) => response.json(),
      () => ({}),
    );

  await expect.poll(() => ping()).toEqual({ todo: [] });
  await expect
    .poll(() => api.get(VEHICLE))
    .toMatchObject({ position: at(100, 100), link: 'buoy', hasToken: true });
  const { body: command } = await api.post('campaigns/fjord/commands', {
    vehicle: 'auv-1',
    type: 'goto',
    ...at(100, 200),
  });
  await expect.poll(() => ping()).toEqual({ todo: [command.id] });
  await ping(command.id);
  await expect.poll(() => api.get(VEHICLE)).toMatchObject({ command: { id: command.id, stage: 'done' } });
  expect((await api.get('campaigns/fjord/observations')).items[0].values).toEqual({ salinity: 27.5 });
});
