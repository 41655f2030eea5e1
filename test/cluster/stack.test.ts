import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:https';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { jetstream } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { io } from 'socket.io-client';
import { beforeAll, describe, expect, it } from 'vitest';
import { newEvent } from '#lib/fleet/events';
import { Event, EventBatch, Readings } from '#proto/events';
import { JournalServiceDefinition } from '#proto/journal';
import { ModelServiceDefinition } from '#proto/model';
import { collect } from '#runtime/network/rpc/collect';
import { connectRpc } from '#runtime/network/rpc/rpc-client';
import { Teardown } from '#runtime/service/teardown';
import { at, fjord } from '#test/campaigns';
import { describeWith } from '#test/describe-with';
import { program } from '#test/needs';
import { afterFile, finished, launch } from '#test/processes';
import { aftermath } from './aftermath.js';
import { SHORT, VARIABLES } from './faults.js';
import { LiveFleet } from './live-fleet.js';
import { call, ROOT, sparePort, Stack, until } from './stack.js';

describeWith('nats-server', 'the compose file, as plain processes', () => {
  const teardown = new Teardown();
  let stack;
  beforeAll(async () => {
    afterFile(() => teardown.close());
    stack = teardown.add(await Stack.create({ ...VARIABLES, HALOCLINE_ROCKBLOCK_SECRET: 'hook-secret' }));
    await stack.up();
  });
  const rpc = (definition, name, port, token = stack.secrets.HALOCLINE_SERVICE_TOKEN) =>
    connectRpc(definition, `127.0.0.1:${stack.port(name, port)}`, token, teardown);
  const nats = (options) => connect({ servers: `127.0.0.1:${stack.port('nats-1', 4222)}`, ...options });

  describe('with a live fleet', () => {
    let fleet;
    beforeAll(async () => void (fleet = teardown.add(await LiveFleet.launch(stack))));

    it('logs a command in the planner, control and the gateway, under one id', async () => {
      const command = fleet.taps['auv-1'].starts[0].id;
      const lines = Object.values(stack.logs).flatMap((log) =>
        log.split('\n').filter((line) => line.includes(command)),
      );
      const services = lines
        .map((line) => JSON.parse(line))
        .filter((line) => line.command === command)
        .map(({ service }) => service);
      expect(new Set(services)).toEqual(new Set(['planner', 'control', 'gateway']));
    });

    // How soon is for test/bench/faults.js to judge.
    it.each(Object.keys(SHORT))('steers again after: %s', { timeout: 400_000 }, async (fault) => {
      expect(await SHORT[fault](fleet)).toBeGreaterThan(0);
      await stack.ready();
    });

    it('has then lost nothing, doubled nothing, and has the map of an undisturbed campaign', async () => {
      const found = await aftermath(fleet);
      expect(found).toMatchObject({
        lost: [],
        doubled: [],
        runTwice: [],
        gaps: 0,
        setAside: [],
        crashes: [],
      });
      expect(found.acknowledged).toBeGreaterThan(1000);
      expect(found.commands).toBeGreaterThan(15);
      expect(found.modelGap).toBeLessThan(1e-6);
      expect(found.priorGap).toBeGreaterThan(1);
    });
  });

  describe('with a second campaign', () => {
    const path = 'campaigns/fjord';
    const vehicle = (name, link) => ({ ...fjord().vehicles[0], name, control: 'manual', link });
    const event = (id, body, actor = 'gateway') =>
      newEvent({ campaign: 'fjord', vehicle: 'a', actor }, id, Date.now() / 1000, body);
    const readings = (id) => {
      const items = [{ id, platform: 'a', time: 1e9, ...at(100, 100), depth: 0, values: { salinity: 27 } }];
      return { $case: 'readings', readings: Readings.create({ items }) };
    };
    const stored = async () => (await stack.list(`${path}/observations`)).map(({ id }) => id);
    const leases = () =>
      stack.sql("SELECT name, holder, epoch::int FROM leases WHERE name LIKE 'fjord/%' ORDER BY name");
    beforeAll(async () => {
      const vehicles = [...'abcde'].map((name) => vehicle(name, { type: 'http' }));
      vehicles.push(vehicle('far', { type: 'iridium', imei: '000000000000001', imcId: 30 }));
      await stack.api('POST', 'campaigns', fjord({ vehicles }));
    });

    it('shares the vehicles between the gateways', async () => {
      const held = () =>
        Promise.all(stack.named('gateway').map((name) => stack.metric(name, 'halocline_leases')));
      await expect.poll(async () => (await held()).sort(), { timeout: 150_000 }).toEqual([4, 5]);
    });

    it('takes a satellite message at either gateway', async () => {
      for (const [momsn, name] of stack.named('gateway').entries()) {
        const message = {
          imei: '000000000000001',
          momsn,
          transmit_time: '26-05-27 08:29:00',
          data: `0${momsn}`,
        };
        const send = () =>
          call('POST', `${stack.url(name, 8090)}/links/v1/rockblock?secret=hook-secret`, '', message);
        await expect.poll(async () => (await send()).status).toBe(200);
      }
      await expect
        .poll(async () => (await stack.list(`${path}/vehicles/far/messages`)).map(({ hex }) => hex).sort())
        .toEqual(['00', '01']);
    });

    it('fences off a lease that has ended, and grants each sending once', async () => {
      const [first, second] = stack.named('control').map((name) => rpc(JournalServiceDefinition, name, 8081));
      const renew = async (control, holder, seconds, take = []) =>
        (await control.renewLeases({ service: 'test', holder, seconds, take })).leases[0];
      const old = await renew(first, 'old', 600, ['a']);
      expect(await renew(second, 'new', 600, ['a'])).toEqual(old);
      await renew(first, 'old', 0);
      const current = await renew(second, 'new', 600, ['a']);
      expect(await renew(first, 'old', 600, ['a'])).toEqual({
        name: 'a',
        holder: 'new',
        epoch: current.epoch,
      });

      const fixes = [{ time: Date.now() / 1000, ...at(100, 100), depth: 0 }];
      const note = (reason, { epoch }) => ({
        ...event(reason, { $case: 'note', note: { outcome: 'waiting', reason } }),
        lease: epoch,
      });
      await first.submit({
        events: [
          event('fix', { $case: 'track', track: { fixes } }),
          note('current', current),
          note('old', old),
        ],
      });
      expect((await stack.api('GET', `${path}/vehicles/a`)).planner.reason).toBe('current');

      const order = async () =>
        (await stack.api('POST', `${path}/commands`, { vehicle: 'a', type: 'hold' })).id;
      const claim = async (control, command, { epoch }, copies) => {
        const sent = event(crypto.randomUUID(), {
          $case: 'stage',
          stage: { command, stage: 'sent', reason: '', link: 'http' },
        });
        return (await control.claimSending({ event: { ...sent, lease: epoch }, copies })).granted;
      };
      const [replaced, id] = [await order(), await order()];
      expect([await claim(first, id, old, 0), await claim(first, replaced, current, 0)]).toEqual([
        false,
        false,
      ]);
      expect(
        (await Promise.all([first, second].map((control) => claim(control, id, current, 0)))).sort(),
      ).toEqual([false, true]);
    });

    it('sets aside an event that always fails, and stores those around it', async () => {
      await stack.sql("ALTER TABLE reading_blocks ADD CONSTRAINT refusal CHECK (ids !~ 'poison')");
      const events = ['before', 'poison', 'after'].map((id) => event(id, readings(id)));
      const connection = await nats({ token: stack.secrets.NATS_TOKEN });
      teardown.add(connection);
      const publish = () =>
        jetstream(connection).publish('halocline.ingest', EventBatch.encode({ events }).finish());
      await expect.poll(publish).toBeTruthy();
      await expect.poll(stored).toEqual(['before', 'after']);
      const [{ number, ...entry }, ...others] = await stack.list('set-aside');
      expect([entry, others]).toMatchObject([
        { id: 'poison', reason: expect.stringContaining('refusal') },
        [],
      ]);
      expect(Event.decode(Buffer.from(entry.event, 'base64'))).toEqual(events[1]);
      expect(stack.logs['control-1'] + stack.logs['control-2']).toContain(
        'Set aside 1 of the events for fjord',
      );

      await expect(stack.api('POST', `set-aside/${number}/retry`)).rejects.toThrow('409');
      await stack.sql('ALTER TABLE reading_blocks DROP CONSTRAINT refusal');
      await stack.api('POST', `set-aside/${number}/retry`);
      expect(await stored()).toContain('poison');
    });

    it('sends a journal in a few pages that each fit a message, or else event by event', async () => {
      const item = (k) => ({
        ...{ id: String(k).padEnd(200, '.'), platform: 'p'.repeat(200), ...at(100, 100) },
        ...{ time: new Date(1e12 + 1000 * k).toISOString(), values: { turbidity: k % 7 } },
      });
      await stack.api('POST', `${path}/observations`, {
        items: Array.from({ length: 11_000 }, (_, k) => item(k)),
      });
      const control = rpc(JournalServiceDefinition, 'control-2', 8081);
      const single = await collect(control.readEvents({ campaign: 'fjord', after: 1 }));
      const pages = await collect(control.readEvents({ campaign: 'fjord', after: 1, paged: true }));
      const events = pages.flatMap(({ page }) => page.map((bytes) => Event.decode(bytes)));
      expect(events.map(({ seq }) => seq)).toEqual(events.map((_, k) => k + 2));
      expect(events.slice(0, single.length)).toEqual(single.map(({ event }) => event));
      expect(events.flatMap(({ body }) => body.readings?.items ?? []).length).toBeGreaterThanOrEqual(11_000);
      expect(pages.length).toBeGreaterThan(4);
      expect(pages.length).toBeLessThan(8);
    });

    it('refuses every gRPC call and the bus to a stranger', async () => {
      for (const [definition, name, port] of [
        [JournalServiceDefinition, 'control-1', 8081],
        [ModelServiceDefinition, 'model-1', 8082],
      ]) {
        const stranger = rpc(definition, name, port, stack.secrets.HALOCLINE_ADMIN_TOKEN);
        for (const [method, { requestStream, responseStream }] of Object.entries(definition.methods)) {
          const answer = stranger[method](requestStream ? (async function* () {})() : {});
          await expect(responseStream ? collect(answer) : answer).rejects.toThrow('UNAUTHENTICATED');
        }
      }
      await expect(nats()).rejects.toThrow(/authorization/i);
    });

    describeWith('prometheus', 'Prometheus', () => {
      it('scrapes every service by its file', async () => {
        const [file, address] = [join(stack.folder, 'prometheus.yml'), `127.0.0.1:${await sparePort()}`];
        const settings = readFileSync(join(ROOT, 'infra/prometheus.yml'), 'utf8')
          .replace(/([\w-]+):9464/g, (_, name) => `127.0.0.1:${stack.port(name, 9464)}`)
          .replace('15s', '3s');
        writeFileSync(file, settings);
        const flags = {
          'config.file': file,
          'storage.tsdb.path': `${file}.data`,
          'web.listen-address': address,
        };
        const prometheus = launch(
          program('prometheus'),
          Object.entries(flags).map(([name, value]) => `--${name}=${value}`),
        );
        const ready = async () =>
          (await (await fetch(`http://${address}/api/v1/query?query=count(halocline_ready)`)).json()).data
            .result;
        await expect.poll(async () => (await ready())[0].value[1]).toBe(String(stack.halocline.length));
        await prometheus.stop();
      });
    });

    describeWith('caddy', 'behind the proxy', () => {
      let ca;
      const origin = () => `https://127.0.0.1:${stack.port('proxy', 8443)}`;
      const ask = async (method, route) => {
        const [response] = await once(request(origin() + route, { method, ca }).end(), 'response');
        return {
          status: response.statusCode,
          headers: response.headers,
          body: await json(response).catch(() => undefined),
        };
      };
      beforeAll(async () => {
        await stack.start('proxy');
        ca = await until('its root certificate', () =>
          readFileSync(join(stack.folder, 'proxy/caddy/pki/authorities/local/root.crt')),
        );
        await until('the proxy', async () => (await ask('GET', '/readyz')).status === 200);
      });

      it('serves users and vehicles over TLS, and keeps the rest in', async () => {
        expect((await ask('GET', '/')).headers['strict-transport-security']).toMatch(/max-age/);
        expect((await ask('POST', '/links/v1/abort')).body.detail).toContain('HALOCLINE_ABORT_TOKEN');
        expect([
          (await ask('GET', '/metrics')).status,
          (await ask('POST', '/links/v1/relay')).status,
        ]).toEqual([404, 404]);
      });

      it("feeds a viewer what either control stores, and goes on when the viewer's own stops", async () => {
        const socket = io(origin(), {
          auth: { token: stack.secrets.HALOCLINE_ADMIN_TOKEN },
          ca,
          reconnectionDelayMax: 500,
        });
        teardown.add(socket);
        const seen = [];
        let subscriptions = 0;
        socket.on('connect', () => socket.emit('subscribe', { campaign: 'fjord' }, () => subscriptions++));
        socket.on('observations', ({ items }) => seen.push(...items.map(({ id }) => id)));
        let count = 0;
        const isFedBy = (control) =>
          expect
            .poll(async () => {
              const item = {
                id: `${control}/${count++}`,
                platform: 'p',
                time: new Date().toISOString(),
                ...at(100, 100),
                values: {},
              };
              await stack.api('POST', `${path}/observations`, { items: [item] }, [control]);
              return seen.at(-1)?.startsWith(control);
            })
            .toBe(true);
        for (const control of stack.named('control')) await isFedBy(control);
        for (const [stopped, other] of [stack.named('control'), stack.named('control').reverse()]) {
          expect(await stack.stop(stopped)).toBe(0);
          seen.length = 0;
          await isFedBy(other);
          await stack.start(stopped);
        }
        expect(subscriptions).toBeGreaterThan(1);
      });
    });

    it('passes its health check, and hands its leases over as it stops', async () => {
      await stack.ready();
      const [, command, ...args] = stack.services['gateway-1'].healthcheck.test;
      const check = async () =>
        (await finished(launch(command, args, { cwd: ROOT, env: stack.environment('gateway-1') }))).code;
      await expect.poll(check).toBe(0);
      const [{ holder }] = await stack.sql('SELECT holder FROM replicas WHERE address = $1', [
        stack.url('gateway-1', 8090),
      ]);
      expect(await stack.stop('gateway-1')).toBe(0);
      expect((await leases()).filter((lease) => lease.holder === holder)).toEqual([]);
      expect(await check()).not.toBe(0);
      await expect.poll(leases).toHaveLength(6);
    });
  });

  it('has logged no secret, and stops cleanly', async () => {
    const running = stack.halocline.filter((name) => name !== 'gateway-1');
    expect(await Promise.all(running.map((name) => stack.stop(name)))).toEqual(running.map(() => 0));
    for (const [name, log] of Object.entries(stack.logs))
      for (const secret of [...Object.values(stack.secrets), 'hook-secret'])
        expect([name, log.includes(secret)]).toEqual([name, false]);
  });
});
