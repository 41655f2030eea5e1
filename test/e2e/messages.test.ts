import { readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, it } from 'vitest';
import { freePort, listen } from '#runtime/system/ports';
import { fjord } from '#test/campaigns';
import { afterFile, finished, halocline, scratch, up, writeCampaign } from '#test/processes';

async function refusal(args, env) {
  const cwd = scratch();
  const { code, stdout, stderr } = await finished(halocline(args, { cwd, env }));
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr.trim().split('\n')).toHaveLength(1);
  return { message: stderr, created: readdirSync(cwd) };
}

it.each([
  [
    fjord({ vehicle: { buget: 1 } }),
    /campaign.json:\d+: vehicles\[0\]: unknown key "buget". Did you mean "budget"\?/,
  ],
  [
    fjord({ field: { prior: { file: 'gone.csv' } } }),
    /campaign.json:\d+: fields.salinity.prior.file: Cannot read .*gone.csv: there is no such file/,
  ],
])('a bad campaign file is refused before anything is created (%#)', async (document, pattern) => {
  expect(await refusal(['up', writeCampaign(document)])).toEqual({
    message: expect.stringMatching(pattern),
    created: [],
  });
});

it('a taken port is named, with the cure', async () => {
  const server = createServer();
  const port = await listen(server, '127.0.0.1', 0, '');
  afterFile(() => server.close());
  expect(await refusal(['up', '--port', String(port)])).toEqual({
    message: expect.stringMatching(`Port ${port} .* already in use.*--port`),
    created: [],
  });
});

it.each([
  ['DATABASE_URL', 'postgresql://me:hunter2@127.0.0.1'],
  ['NATS_URL', 'nats://me:hunter2@127.0.0.1'],
])('an unreachable %s is named without its password', async (name, url) => {
  const { message } = await refusal(['up', '--port', '0'], { [name]: `${url}:${await freePort()}` });
  expect(message).toContain(name);
  expect(message).not.toContain('hunter2');
});

it('serve says what its environment lacks', async () => {
  expect((await refusal(['serve', 'planner'])).message).toContain('NATS_URL and HALOCLINE_SERVICE_TOKEN');
});

it('an unreachable vehicle is reported once, and steered when it appears', async () => {
  const port = await freePort();
  const file = writeCampaign(fjord({ vehicle: { link: { type: 'imc-tcp', host: '127.0.0.1', port } } }));
  const shore = await up([file]);
  const vehicle = () => shore.api.get('campaigns/fjord/vehicles/auv-1');
  await expect
    .poll(async () => (await vehicle()).links)
    .toMatchObject([{ up: false, reason: expect.stringContaining('connection refused') }]);
  expect((await refusal(['up', '--data', shore.data, '--port', '0'])).message).toContain(
    'is in use by Halocline',
  );

  halocline(['simulate', file, '--speed', '50']);
  await expect.poll(async () => (await vehicle()).budget.used).toBeGreaterThan(100);
  expect(shore.stderr.match(new RegExp(`auv-1: Cannot reach 127.0.0.1:${port}`, 'g'))).toHaveLength(1);

  await shore.stop();
  expect((await refusal(['up', file, '--simulate', '--data', shore.data, '--port', '0'])).message).toContain(
    'holds data from real vehicles',
  );
});
