// What is done to a live stack. Each fault puts back what it broke, and resolves to the seconds until steering resumed.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import process from 'node:process';
import { promisify } from 'node:util';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { ROOT, until } from './stack.js';

/** Small enough to fill. */
export const VARIABLES = { HALOCLINE_SPEED: '30', HALOCLINE_SPOOL_BYTES: String(2 ** 20) };

async function gatewayOf({ stack, document }, vehicle) {
  const [{ address }] = await stack.sql(
    'SELECT address FROM leases JOIN replicas USING (holder) WHERE name = $1',
    [`${document.name}/${vehicle}`],
  );
  return stack.named('gateway').find((name) => stack.url(name, 8090) === address);
}

function leadingPlanner({ stack }) {
  return until('one planner to hold the campaign', async () => {
    const held = await Promise.all(
      stack.named('planner').map((name) => stack.metric(name, 'halocline_leases')),
    );
    return held[0] + held[1] === 1 && stack.named('planner')[held.indexOf(1)];
  });
}

async function leadingNats({ stack }) {
  const servers = stack.named('nats').map((name) => `127.0.0.1:${stack.port(name, 4222)}`);
  const connection = await connect({ servers, token: stack.secrets.NATS_TOKEN });
  return until('the stream to have a leader', async () => {
    const { cluster } = await (await jetstreamManager(connection)).streams.info('halocline');
    return cluster.replicas.length === 2 && cluster.leader;
  }).finally(() => connection.close());
}

/** The boat is commanded just before each fault, so that a command is on its way. */
function orderBoat({ stack, path }) {
  return stack.api('POST', `${path}/commands`, { vehicle: 'boat', type: 'hold' });
}

/** It stays down until steering has resumed without it. */
const kill = (choose) => async (fleet) => {
  const { stack } = fleet;
  const names = [await choose(fleet)].flat();
  await orderBoat(fleet);
  await Promise.all(names.map((name) => stack.stop(name, 'SIGKILL')));
  const seconds = await fleet.steered(Date.now());
  await Promise.all(names.map((name) => stack.start(name)));
  return seconds;
};

/** It wakes believing that it holds what it held. */
const pause = (choose) => async (fleet) => {
  const { stack } = fleet;
  const name = await choose(fleet);
  await orderBoat(fleet);
  fleet.controls = stack.named('control').filter((other) => other !== name);
  process.kill(stack.pid(name), 'SIGSTOP');
  const seconds = await fleet.steered(Date.now()).finally(() => process.kill(stack.pid(name), 'SIGCONT'));
  fleet.controls = undefined;
  await fleet.steered(Date.now());
  await until('one gateway on each link', () =>
    Object.values(fleet.taps).every(({ connections }) => connections.size === 1),
  );
  await leadingPlanner(fleet);
  return seconds;
};

/** Steering needs the database, so the time is counted from its return. */
const withoutDatabase = (meanwhile) => async (fleet) => {
  const { stack } = fleet;
  const holder = await gatewayOf(fleet, 'auv-1');
  await orderBoat(fleet);
  await stack.stop('postgres', 'SIGKILL');
  await until('every service to say that it is not ready', async () => {
    const answers = await Promise.all(stack.halocline.map((name) => stack.status(name, 'readyz')));
    return answers.every(({ status }) => status === 503);
  });
  await assert.rejects(stack.api('GET', 'campaigns'), /503 The database is not answering/);
  await until('a gateway to take data', async () => (await fleet.report(fleet.readings(4), 1)) === 200);
  const afterwards = await meanwhile?.(fleet, holder);
  await stack.start('postgres');
  const since = Date.now();
  await afterwards?.();
  return fleet.steered(since);
};

async function fillSpool(fleet) {
  await until(
    'the spool to fill',
    async () => (await fleet.report(fleet.readings(2000, 'filler'), 1)) === 503,
  );
}

/** Through the gateway that does not hold the vehicle. */
async function abortByGateway(fleet, holder) {
  const { stack, path, taps, document } = fleet;
  const other = stack.named('gateway').find((name) => name !== holder);
  const before = Object.values(taps).map(({ aborts }) => aborts.length);
  const { stdout } = await promisify(execFile)(
    process.execPath,
    [join(ROOT, 'dist/bundle/main.js'), 'abort', document.name, 'auv-1', '--gateway', stack.url(other, 8090)],
    { env: { HALOCLINE_ABORT_TOKEN: stack.secrets.HALOCLINE_ABORT_TOKEN } },
  );
  assert.match(stdout, /^auv-1: (done|sent|queued)\./);
  await until('the abort to reach the vehicle', () => taps['auv-1'].aborts.length > before[0]);
  assert.equal(taps['auv-2'].aborts.length, before[1]);
  const starts = taps['auv-1'].starts.length;
  return async () => {
    await until('the journal to have the abort', async () => {
      const { aborted, command } = await stack.api('GET', `${path}/vehicles/auv-1`);
      return aborted && command.stage === 'done' && command.history[0].actor === 'emergency abort';
    });
    assert.equal(taps['auv-1'].starts.length, starts, 'A plan followed the abort.');
    await stack.api('PATCH', `${path}/vehicles/auv-1`, { aborted: false, control: 'auto' });
  };
}

/** The short form, which `npm test` runs. */
export const SHORT = {
  'kill -9 the gateway that holds a link': kill((fleet) => gatewayOf(fleet, 'auv-1')),
  'kill -9 the planner that steers': kill(leadingPlanner),
  'kill -9 a control and a model': kill(() => ['control-1', 'model-1']),
  "kill -9 the stream's NATS leader": kill(leadingNats),
  'kill -9 PostgreSQL, fill a spool, and abort meanwhile': withoutDatabase(async (fleet, holder) => {
    await fillSpool(fleet);
    return abortByGateway(fleet, holder);
  }),
  'pause the gateway that holds a link': pause((fleet) => gatewayOf(fleet, 'auv-1')),
};

export const LONG = {
  ...SHORT,
  'kill -9 the other control and model': kill(() => ['control-2', 'model-2']),
  'kill -9 all of NATS': kill(({ stack }) => stack.named('nats')),
  'kill -9 PostgreSQL': withoutDatabase(),
  'pause the planner that steers': pause(leadingPlanner),
  'pause a control': pause(() => 'control-1'),
  'pause a model': pause(() => 'model-1'),
  'pause the other model': pause(() => 'model-2'),
};
