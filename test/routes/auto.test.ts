import { expect, it } from 'vitest';
import { at, fjord } from '#test/campaigns';
import { inProcess } from '#test/control';
import { TOKEN } from '#test/processes';

const FIELD = 'campaigns/fjord/fields/salinity';
const { api, url, fetch } = await inProcess({
  ...fjord({ vehicles: [] }),
  fields: {
    salinity: {
      prior: {
        profile: [
          { depth: 0, value: 26 },
          { depth: 5, value: 30 },
        ],
      },
      threshold: 28,
    },
  },
});
const status = () => api.get(`${FIELD}/status`);
const refits = () => api.list(`${FIELD}/refits`);
const PATIENT = { timeout: 30_000 };

it('maps before any reading, and says that it is guessing', async () => {
  const { learnt } = await status();
  expect(learnt).toMatchObject({ isFitted: false, priorError: null });
  expect(learnt.sentences[0]).toContain('first guesses');
});

it('learns from readings by itself, and says what in plain words', async () => {
  const items = Array.from({ length: 300 }, (_, k) => {
    const [east, depth] = [300 + 280 * Math.sin(k / 15), 1.5 + Math.sin(k / 2)];
    return {
      ...{ id: `${k}`, platform: 'auv-1', time: new Date(1.7e12 + 15_000 * k).toISOString() },
      ...{ ...at(east, 300 + 280 * Math.sin(k / 41)), depth },
      values: { salinity: 27 + 0.8 * depth + 0.5 * Math.sin(east / 150) + 0.05 * Math.sin(k * k) },
    };
  });
  await api.post('campaigns/fjord/observations', { items });
  await expect.poll(async () => (await status()).learnt.isFitted, PATIENT).toBe(true);
  const { learnt, check } = await status();
  expect(learnt.priorError.bias).toBeCloseTo(1, 0);
  expect(check.coverage).toBeGreaterThan(0.8);
  expect(learnt.sentences).toEqual([
    expect.stringMatching(/^A reading informs the map for about \d+ m around it and [\d.]+ m up and down/),
    expect.stringMatching(/forecast is typically off by [\d.]+ PSU, and on average too low by [\d.]+ PSU\.$/),
    `Its 90% intervals have held on ${Math.round(100 * check.coverage)}% of the latest 100 new readings.`,
  ]);
  expect((await refits()).at(-1)).toMatchObject({
    method: 'auto',
    stage: 'accepted',
    history: [{ actor: 'model' }],
  });
});

it('keeps what it learnt under a new threshold, and reports by it', async () => {
  await api.request('PATCH', 'campaigns/fjord', { thresholds: { salinity: 27.5 } });
  expect((await api.get('campaigns/fjord')).fields[0].threshold).toBe(27.5);
  expect((await status()).learnt.isFitted).toBe(true);
  const report = await fetch(`${url}/api/v1/campaigns/fjord/report`, {
    headers: { authorization: `Bearer ${TOKEN}` },
  });
  expect(await report.text()).toContain('<td>auto</td>');
});

it("gives way to an expert's parameters, until they are taken back", async () => {
  const covariance = { sd: 2, range: { lateral: 100 } };
  expect((await api.request('PUT', `${FIELD}/parameters`, { covariance })).body.detail).toContain(
    'noise: is missing',
  );
  await api.request('PUT', `${FIELD}/parameters`, { covariance, noise: 0.1 });
  await expect.poll(status, PATIENT).toMatchObject({ learnt: null, parameters: { covariance } });
  await api.request('DELETE', `${FIELD}/parameters`);
  await expect.poll(async () => (await status()).learnt?.isFitted, PATIENT).toBe(true);
});
