import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import type { AbortOutcome } from '#lib/api/abort-outcome';
import type { Stage } from '#lib/api/vocabulary';
import { NotFound } from '#lib/core/refusals';
import { strictObject, suggestion } from '#lib/core/schema/strict-object';
import { name, text } from '#lib/core/schema/values';
import type { HttpServer } from '#runtime/network/http-server';
import { Unavailable } from '#runtime/service/unavailable';
import type { Gateway } from '../gateway.js';
import { callPeer, isPassedOn } from './peer.js';
import { requireToken } from './require-token.js';

const PATH = '/links/v1/abort';
/** Milliseconds for which the answer waits for the vehicles' word. */
const PATIENCE = 3000;

const order = strictObject({
  campaign: name,
  vehicles: name.array().max(500).optional().describe('Default: all'),
  type: z.enum(['abort', 'stop']).default('abort'),
  reason: text(500).default('Given to the gateway.'),
});

/** The way to stop or abort while control is down, or both the database and the bus. */
export function abortRoute(app: HttpServer, { switchboard, leases, env, log }: Gateway): void {
  const onRequest = requireToken(env.HALOCLINE_ABORT_TOKEN, 'HALOCLINE_ABORT_TOKEN');

  app.post(PATH, { onRequest, schema: { body: order } }, async (request) => {
    const { campaign, vehicles, type, reason } = request.body;
    const fleet = switchboard.all.filter((extension) => extension.campaign === campaign);
    const chosen = fleet.filter(({ state }) => vehicles?.includes(state.name) ?? true);
    const own = chosen.flatMap((extension) => {
      const { station } = switchboard.holding(extension);
      return station ? [follow(extension.state.name, station.haltOnce(type, reason))] : [];
    });
    if (own.length > 0)
      log.warn(
        { campaign },
        `${type === 'stop' ? 'Stopping' : 'Aborting'} ${own.length} of the vehicles of ${campaign}. ${reason}`,
      );
    // Every peer is asked, since who holds what may have changed, and this gateway may not even know the campaign.
    const isAllHere = chosen.length > 0 && own.length === chosen.length;
    const peers = isPassedOn(request) || isAllHere ? [] : leases.peers;
    const theirs = peers.map((peer) => askPeer(peer, request.headers.authorization ?? '', request.body));
    const outcomes = (await Promise.all([...own, ...theirs])).flat();
    if (isPassedOn(request)) return { items: outcomes };

    const known = fleet.map(({ state }) => state.name);
    if (known.length + outcomes.length === 0) {
      if (switchboard.isLoading(campaign))
        throw new Unavailable(
          'This gateway has not been able to read its campaigns since it started. Try another.',
        );
      const campaigns = [...new Set(switchboard.all.map((extension) => extension.campaign))];
      throw new NotFound(
        `No campaign "${campaign}" has vehicles here, and a finished one has none. ${suggestion(campaign, campaigns)}`,
      );
    }
    const wanted = new Set(vehicles ?? [...known, ...outcomes.map(({ vehicle }) => vehicle)]);
    const missed = (vehicle: string): AbortOutcome => ({
      vehicle,
      stage: 'failed',
      detail: known.includes(vehicle)
        ? 'No gateway that answers holds its links.'
        : `There is no such vehicle. ${suggestion(vehicle, known)}`,
    });
    return {
      items: [...wanted].map(
        (vehicle) => outcomes.find((each) => each.vehicle === vehicle) ?? missed(vehicle),
      ),
    };
  });
}

async function follow(vehicle: string, stage: () => Stage): Promise<AbortOutcome> {
  for (const end = performance.now() + PATIENCE; stage() !== 'done' && performance.now() < end;)
    await sleep(50);
  if (stage() === 'done')
    return { vehicle, stage: 'done', detail: 'The vehicle reports that it has stopped.' };
  return stage() === 'queued'
    ? { vehicle, stage: 'queued', detail: 'No link is up. The gateway sends it as soon as one is.' }
    : {
        vehicle,
        stage: 'sent',
        detail: 'The vehicle has not confirmed it. The gateway repeats it as needed.',
      };
}

async function askPeer(peer: string, authorization: string, body: object): Promise<AbortOutcome[]> {
  const call = {
    path: PATH,
    headers: { authorization, 'content-type': 'application/json' },
    body: JSON.stringify(body),
  };
  const answer = await callPeer(peer, call, 2 * PATIENCE).catch(() => undefined);
  return answer?.status === 200
    ? (JSON.parse(answer.body.toString()) as { items: AbortOutcome[] }).items
    : [];
}
