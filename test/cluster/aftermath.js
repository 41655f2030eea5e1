// What a run of faults has left, judged against the fleet's own record and an undisturbed campaign.
import { Event } from '#proto/events';
import { ModelServiceDefinition } from '#proto/model';
import { collect } from '#runtime/network/rpc/collect';
import { connectRpc } from '#runtime/network/rpc/rpc-client';
import { Teardown } from '#runtime/service/teardown';

function repeats(ids) {
  const seen = new Set();
  return ids.filter((id) => seen.has(id) || !seen.add(id));
}

export async function aftermath(fleet) {
  const { stack, path, document, acknowledged, taps, handed } = fleet;
  await fleet.moor();
  const rows = await stack.sql('SELECT event FROM journal WHERE campaign = $1 ORDER BY seq', [document.name]);
  const events = rows.map(({ event }) => Event.decode(event));
  const journalled = events.flatMap(({ body }) => (body.$case === 'readings' ? body.readings.items : []));
  const listed = await stack.list(`${path}/observations`);
  const [inJournal, inList] = [journalled, listed].map((items) => new Set(items.map(({ id }) => id)));
  const run = [...Object.values(taps).flatMap(({ starts }) => starts.map(({ id }) => id)), ...handed];

  // The same readings, once and in order, to a campaign that nothing has disturbed.
  await stack.api('POST', 'campaigns', { ...document, name: 'undisturbed', vehicles: [] });
  const items = listed
    .filter(({ values }) => 'salinity' in values)
    .sort((a, b) => a.time.localeCompare(b.time));
  for (let at = 0; at < items.length; at += 20_000)
    await stack.api('POST', 'campaigns/undisturbed/observations', { items: items.slice(at, at + 20_000) });
  const reference = await mapOf(stack, 'model-1', 'undisturbed');
  const gapTo = (map) => Math.max(...map.map((value, k) => Math.abs(value - reference[k])));
  const maps = await Promise.all(stack.named('model').map((name) => mapOf(stack, name, document.name)));

  return {
    acknowledged: acknowledged.size,
    readings: journalled.length,
    lost: [...acknowledged].filter((id) => !inJournal.has(id) || !inList.has(id)),
    doubled: repeats(journalled.map(({ platform, time }) => `${platform}/${time}`)),
    gaps: events.filter(({ seq }, k) => seq !== k + 1).length,
    commands: run.length,
    runTwice: repeats(run),
    modelGap: Math.max(...maps.map(gapTo)),
    priorGap: gapTo(await mapOf(stack, 'model-1', document.name, true)),
    setAside: await stack.list('set-aside'),
    crashes: stack.crashes,
  };
}

/** One replica's means, and then its variances. */
async function mapOf(stack, replica, campaign, prior = false) {
  const teardown = new Teardown();
  const address = `127.0.0.1:${stack.port(replica, 8082)}`;
  const model = connectRpc(ModelServiceDefinition, address, stack.secrets.HALOCLINE_SERVICE_TOKEN, teardown);
  const { seq: minSeq } = await stack.api('GET', `campaigns/${campaign}`);
  const field = { campaign, field: 'salinity', minSeq, settled: true };
  const chunks = await collect(model.getMap({ field, prior })).finally(() => teardown.close());
  return ['mean', 'variance'].flatMap((key) => chunks.flatMap((chunk) => chunk[key]));
}
