import { expect, vi } from 'vitest';
import { at } from './campaigns.js';

export const iso = (seconds = 0) => new Date(Date.now() + 1000 * seconds).toISOString();

/** Makes a campaign's `http` vehicle a token, and waits until the gateway takes its calls. */
export async function httpVehicle(api, links, campaign, vehicle) {
  const path = `campaigns/${campaign}/vehicles/${vehicle}`;
  const { token } = (await api.post(`${path}/token`)).body;
  const report = async (body = {}) => {
    const response = await fetch(`${links}/${path}/report`, {
      method: 'POST',
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
    return { status: response.status, ...(await response.json()) };
  };
  await vi.waitUntil(async () => (await report().catch(() => undefined))?.status === 200, {
    timeout: 90_000,
  });
  return {
    report,
    view: () => api.get(path),
    /** Reports a place in metres, and waits until the journal has it. */
    async arrive(east, north, rest = {}) {
      await report({ positions: [{ time: iso(), ...at(east, north) }], ...rest });
      await expect.poll(() => api.get(path)).toMatchObject({ position: at(east, north) });
    },
    /** Calls until it is given a command. */
    async collect(body) {
      let commands;
      await expect.poll(async () => (commands = (await report(body)).commands ?? []).length).toBe(1);
      return commands[0];
    },
  };
}
