import pg from 'pg';
import { expect, it } from 'vitest';
import { distance } from '#lib/core/geo/point';
import { JournalServiceDefinition } from '#proto/journal';
import { connectRpc } from '#runtime/network/rpc/rpc-client';
import { freePort } from '#runtime/system/ports';
import { Teardown } from '#runtime/service/teardown';
import { at, fjord, open } from '#test/campaigns';
import { startDatabaseServer } from '#test/database';
import { describeWith } from '#test/describe-with';
import {
  afterFile,
  client,
  finished,
  halocline,
  scratch,
  startNats,
  TOKEN,
  up,
  writeCampaign,
} from '#test/processes';

describeWith('nats', 'over NATS', () => {
  it('four processes steer a vehicle on a socket through a whole campaign, and outlive a NATS that loses its files', async () => {
    const teardown = new Teardown();
    afterFile(() => teardown.close());
    const database = await startDatabaseServer();
    const nats = await startNats();
    const [http, controlRpc, modelRpc, port] = [
      await freePort(),
      await freePort(),
      await freePort(),
      await freePort(),
    ];
    const env = {
      DATABASE_URL: database.url,
      NATS_URL: nats.url,
      HALOCLINE_ADMIN_TOKEN: TOKEN,
      HALOCLINE_SERVICE_TOKEN: 'between-services',
      HALOCLINE_PORT: http,
      HALOCLINE_CONTROL_RPC: `127.0.0.1:${controlRpc}`,
      HALOCLINE_MODEL_RPC: `127.0.0.1:${modelRpc}`,
      HALOCLINE_DATA: scratch(),
    };
    const serve = (service, HALOCLINE_RPC_PORT = '') =>
      halocline(['serve', service], { env: { ...env, HALOCLINE_RPC_PORT } });
    const services = [
      serve('gateway'),
      serve('planner'),
      serve('model', modelRpc),
      serve('control', controlRpc),
    ];
    await Promise.all(services.map((service) => service.prints(/is running/)));

    const vehicle = {
      end: at(500, 100),
      budget: { distance: 2500 },
      link: { type: 'imc-tcp', host: '127.0.0.1', port },
    };
    const document = fjord({
      vehicle,
      field: { prior: 28 },
      simulation: { truth: { salinity: fjord().fields.salinity.prior } },
    });
    const api = client(`http://127.0.0.1:${http}`);
    const simulator = halocline(['simulate', writeCampaign(document), '--speed', '100']);
    await simulator.prints(/listening/);
    expect((await api.post('campaigns', document)).status).toBe(201);
    const state = () => api.get('campaigns/fjord/vehicles/auv-1');
    await expect.poll(async () => (await state()).budget.used).toBeGreaterThan(400);
    await nats.stop('SIGKILL');
    await startNats({ port: nats.port });
    await expect
      .poll(async () => (await state()).planner)
      .toEqual({ outcome: 'finished', reason: 'At the end point.' });

    const { frame, chart, truths } = await open(document);
    const track = (await api.list('campaigns/fjord/vehicles/auv-1/track')).map((fix) => frame.toPoint(fix));
    expect(track.filter((point) => chart.water.hazardAt(point))).toEqual([]);
    expect(distance(track.at(-1), { east: 500, north: 100 })).toBeLessThan(30);
    const seconds = (await api.list('campaigns/fjord/observations'))
      .map(({ time }) => Date.parse(time) / 1000)
      .sort();
    expect(seconds.at(-1) - seconds[0] + 1).toBe(seconds.length);
    const { mean } = (await api.get('campaigns/fjord/fields/salinity')).nodes;
    const error = (map) =>
      Math.hypot(...chart.lattice.nodes.map((node, k) => map(k) - truths.get('salinity')(node)));
    expect(error((k) => mean[k])).toBeLessThan(0.75 * error(() => 28));

    const stranger = connectRpc(JournalServiceDefinition, env.HALOCLINE_CONTROL_RPC, 'guess', teardown);
    await expect(stranger.listCampaigns({})).rejects.toThrow('UNAUTHENTICATED');
    expect(await Promise.all(services.map((service) => service.stop('SIGTERM')))).toEqual([0, 0, 0, 0]);
    await simulator.stop();

    const sql = new pg.Client(database.url);
    await sql.connect();
    const { rows } = await sql.query('SELECT count(*), max(seq), (SELECT head FROM campaigns) FROM journal');
    await sql.query("INSERT INTO halocline_migrations VALUES ('9999-future.sql')");
    await sql.end();
    expect([rows[0].count, rows[0].max]).toEqual([rows[0].head, rows[0].head]);
    expect(await finished(serve('control', controlRpc))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('newer Halocline'),
    });
  });

  it('up uses it when NATS_URL is set', async () => {
    const nats = await startNats();
    const { api, url } = await up([writeCampaign(fjord()), '--simulate', '--speed', '100'], {
      env: { NATS_URL: nats.url },
    });
    await expect
      .poll(async () => (await api.get('campaigns/fjord/vehicles/auv-1')).budget.used)
      .toBeGreaterThan(400);
    await nats.stop();
    await expect.poll(async () => (await fetch(`${url}/readyz`)).status).toBe(503);
  });
});
