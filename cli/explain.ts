import { type CommandView, isoTime, type Page } from '#lib/api/views';
import { ONBOARD } from '#lib/fleet/commanding/commands';
import { distance } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import { Event, type Waypoint } from '#proto/events';
import { openDefinition } from '#runtime/journal/open-definition';
import { accelerate } from '#runtime/system/openblas/accelerate';
import { type ConnectOptions, ControlClient } from './control-client.js';
import { recompute } from './recompute.js';

export type ExplainOptions = ConnectOptions & { json?: boolean };

/** Metres within which a recomputed waypoint is the recorded one. */
const SAME_PLACE = 0.01;

export async function explain(id: string, options: ExplainOptions): Promise<void> {
  const client = await ControlClient.connect(options);
  const path = `campaigns/${encodeURIComponent(await client.campaignName())}`;
  const { vehicle, history } = await client.request<CommandView>(
    'GET',
    `${path}/commands/${encodeURIComponent(id)}`,
  );
  const journal = await readUntilCommand(client, path, id);
  const { body } = journal[journal.length - 1];
  const command = body?.$case === 'command' ? body.command : undefined;
  if (!command?.decision)
    throw new InputError(`Command ${id} was given by ${history[0].actor}, and not by a planner.`);
  const { decision, waypoints, reason } = command;

  // An agent decides from its own log, which the shore does not have in the same order.
  let isReproduced: boolean | null = null;
  let obstacle = 'It was decided on board, so it cannot be recomputed from the shore’s journal.';
  if (history[0].actor !== ONBOARD) {
    accelerate();
    const definition = journal.slice(0, decision.seq).findLast((event) => event.body?.$case === 'definition');
    const campaign = await openDefinition(definition, async (sha256) =>
      Buffer.from(
        (await client.request<{ content: string }>('GET', `journal-files/${sha256}`)).content,
        'base64',
      ),
    );
    const plan = await recompute(campaign, journal, vehicle, decision);
    if (plan.outcome === 'failed') obstacle = `It cannot be recomputed. ${plan.reason}`;
    const again = plan.outcome === 'go' ? plan.waypoints : [];
    isReproduced =
      plan.outcome === 'failed'
        ? null
        : again.length === waypoints.length &&
          waypoints.every(
            (waypoint, k) =>
              distance(campaign.frame.toPoint(waypoint), again[k]) +
                Math.abs(waypoint.depth - again[k].depth) <
              SAME_PLACE,
          );
  }

  const { strategy, plugins, seq, seed, seconds, candidates, tours } = decision;
  if (options.json) {
    console.log(
      JSON.stringify({
        id,
        vehicle,
        strategy,
        plugins,
        seq,
        seed,
        seconds,
        waypoints,
        candidates,
        tours,
        reproduced: isReproduced,
      }),
    );
    return;
  }
  console.log(`${id}, for ${vehicle}: ${reason}`);
  console.log(
    `Decided by ${strategy} at ${isoTime(decision.time)} in ${seconds.toFixed(2)} s, from journal position ${seq} with seed ${seed}.`,
  );
  if (plugins.length > 0) console.log(`Plug-ins: ${plugins.join(', ')}.`);
  if (tours.length > 0) console.log('\nDoubt removed  Tour');
  for (const { score, label = '' } of tours)
    console.log(`${`${(100 * score).toFixed(1)}%`.padEnd(15)}${label}`);
  if (candidates.length > 0) console.log('\nScore       First step ends at');
  for (const candidate of candidates)
    console.log(
      `${candidate.score.toPrecision(5).padEnd(12)}${describe(candidate.waypoints.at(-1))}  ${candidate.label ?? ''}`.trimEnd(),
    );
  console.log(`\nPlan:\n${waypoints.map((waypoint) => `  ${describe(waypoint)}`).join('\n')}\n`);
  console.log(isReproduced === null ? obstacle : verdict(isReproduced));
}

function verdict(isReproduced: boolean): string {
  return isReproduced
    ? 'Recomputed from the journal: the same plan.'
    : 'Recomputed from the journal: another plan. That happens if the model was being rebuilt, or Halocline or a plug-in has changed since.';
}

function describe(waypoint: Waypoint | undefined): string {
  return waypoint
    ? `${waypoint.lat.toFixed(6)}, ${waypoint.lon.toFixed(6)}, ${waypoint.depth.toFixed(1)} m`
    : '';
}

async function readUntilCommand(client: ControlClient, path: string, id: string): Promise<Event[]> {
  const journal: Event[] = [];
  for (let cursor: string | null = '0'; cursor !== null;) {
    const page: Page<{ event: string }> = await client.request(
      'GET',
      `${path}/journal?limit=10000&cursor=${cursor}`,
    );
    for (const item of page.items) {
      const event = Event.decode(Buffer.from(item.event, 'base64'));
      journal.push(event);
      if (event.body?.$case === 'command' && event.body.command.id === id) return journal;
    }
    cursor = page.next;
  }
  return journal;
}
