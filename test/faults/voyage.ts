import { OnboardAgent } from '#lib/links/onboard/onboard-agent';
import { Command } from '#proto/events';
import { AgentMemory, SyncRequest, SyncResponse } from '#proto/onboard';
import { at, fjord, open } from '#test/campaigns';
import { clockError, Mishaps } from './mishaps.js';
import { Sea } from './sea.js';
import { Shore } from './shore.js';
import { Party, START, Weather } from './weather.js';

const STEP = 0.5;
const STORM = 2400;
const CALM = 600;
const FULL_SPELL = 90;
/** Per step: each party about twice in a storm, and each operator's whim about as often. */
const NOW_AND_THEN = (2 * STEP) / STORM;

function fleetCampaign(seed) {
  const base = fjord({ name: `voyage-${seed}`, area: { spacing: 75, depths: [1, 2] } });
  const common = { speed: 1.5, budget: { distance: 20_000 }, control: 'auto', strategy: { name: 'myopic' } };
  const satellite = (n) => ({ type: 'iridium', imei: `00000000000000${n}`, imcId: 30 + n });
  const radio = { type: seed % 2 ? 'imc-udp' : 'imc-tcp', host: 'auv-1' };
  return open({
    ...base,
    fields: {
      ...base.fields,
      bathymetry: { prior: 30, covariance: { sd: 2, range: { lateral: 300 } }, noise: 0.3 },
    },
    vehicles: [
      {
        ...common,
        name: 'auv-1',
        start: at(100, 100),
        surfaceEvery: 240,
        links: [radio, satellite(1)].slice(seed % 5 ? 0 : 1),
      },
      {
        ...common,
        name: 'auv-2',
        start: at(500, 100),
        surfaceEvery: 400,
        links: [{ type: 'onboard' }, satellite(2)],
      },
      {
        ...common,
        name: 'boat',
        kind: 'asv',
        start: at(100, 500),
        link: { type: 'mavlink', host: 'boat' },
        strategy: { name: 'myopic', field: 'bathymetry' },
      },
    ],
    simulation: {
      seed,
      truth: { salinity: base.fields.salinity.prior, bathymetry: 31 },
      current: { east: 0.02, north: 0.01 },
    },
  });
}

/** The second AUV's agent, with a log and a memory that outlive it. */
function board(weather, campaign, sea, shore) {
  const disk = { campaign, log: [], memory: AgentMemory.create({ log: 'log' }) };
  const party = new Party(
    weather,
    () => {
      const [memory, wires] = [structuredClone(disk.memory), []];
      const agent = new OnboardAgent(disk.campaign, 'auv-2', { host: 'localhost', port: 6006 }, memory, {
        now: () => weather.now,
        network: (address, events) => wires[wires.push(sea.network(address, events)) - 1],
        append: async (events) => void disk.log.push(...events),
        remember: async () => void (disk.memory = structuredClone(memory)),
      });
      for (const event of disk.log) agent.replay(event);
      return { agent, memory, crash: () => wires.forEach((wire) => wire.close()) };
    },
    40,
  );

  // 4G comes and goes by the quarter of an hour, so that some surfacings have only the satellite.
  const coverage = Array.from({ length: 5 }, () => weather.uniform() < 0.6);
  const call = async () => {
    const line = shore.gateway.running?.lines.get('auv-2');
    const isCovered =
      weather.isCalm || (sea.auvs[1].dune.isAtSurface && coverage[Math.floor((weather.now - START) / 900)]);
    if (!party.running || !line || shore.isFull || !isCovered || weather.chance(0.2)) return;
    const { agent, memory } = party.running;
    const records = disk.log.slice(memory.uploaded, memory.uploaded + 300);
    const events = records.filter((event) => agent.isForShore(event));
    const request = SyncRequest.decode(
      SyncRequest.encode({ ...agent.report(), log: memory.log, events, definitionSeq: 0 }).finish(),
    );
    const response = await line.called.onboard.answerSync(request, () =>
      line.channel.flush().then(() => line.channel.dispatcher.dispatch(weather.now)),
    );
    if (weather.chance(0.2)) return;
    memory.uploaded += records.length;
    await agent.obey(SyncResponse.decode(SyncResponse.encode(response).finish()), events);
    if (disk.campaign !== shore.campaign) await agent.redefine((disk.campaign = shore.campaign));
  };
  return { disk, party, call };
}

/** Sends vehicles to random places, safe or not, aborts them, and hands them back. */
function operate(weather, shore, { name }) {
  const order = (type, waypoints = []) =>
    shore.operate((desk, { members, seq }) => {
      if (!members.get(name).state.aborted)
        desk.order(name, Command.create({ id: `op${seq}`, type, waypoints, speed: 1.5 }), 'operator');
    });
  if (weather.chance(2 * NOW_AND_THEN))
    order('goto', [{ ...at(40 + 520 * weather.uniform(), 40 + 520 * weather.uniform()), depth: 0 }]);
  if (weather.chance(NOW_AND_THEN / 3)) order('abort');
  if (weather.chance(NOW_AND_THEN / 2)) order('surface');
  if (weather.now % 240 !== 0) return;
  shore.operate((desk) => {
    desk.release(name, 'operator');
    desk.setControl(name, 'auto', 'operator', 'Handed back.');
  });
}

/** For a while the spool takes nothing. The boat is aborted meanwhile, and it is noted whether it has stopped by the end. */
function fillSpool(weather, shore, sea) {
  const spell = { from: weather.now, until: weather.now + FULL_SPELL };
  shore.fullSpells.push(spell);
  const [gateway, control] = [shore.gateway.running, shore.control.running];
  shore.operate((desk, { seq }) =>
    desk.order('boat', Command.create({ id: `op${seq}`, type: 'abort' }), 'operator'),
  );
  const check = () => {
    if (weather.now < spell.until - 1) return weather.after(1, check);
    const isUnbroken =
      gateway && control && gateway === shore.gateway.running && control === shore.control.running;
    const { state } = control?.fleet.members.get('boat') ?? {};
    spell.isBoatLoose = Boolean(isUnbroken && state.aborted && sea.boat.state.target);
  };
  check();
}

/** Two diving AUVs and a boat through forty minutes of faults, and then a calm in which everything can arrive. `meddle` has a turn at each step. */
export async function sail(seed, meddle = undefined) {
  const weather = new Weather(seed);
  const campaign = await fleetCampaign(seed);
  // One that has only a satellite link would drop every command as too old, which the clock alarm warns of.
  const sea = new Sea(weather, campaign, seed % 5 ? clockError(seed) : 0);
  const mishaps = new Mishaps(weather);
  const shore = new Shore(weather, campaign, sea, mishaps);
  const onboard = board(weather, campaign, sea, shore);

  while (weather.now < START + STORM + CALM) {
    weather.isCalm = weather.now >= START + STORM;
    weather.advance(STEP);
    if (weather.now < START + STORM + CALM - 20) sea.step();
    if (weather.now % 2 === 0) await onboard.party.running?.agent.step();
    if (weather.now % 4 === 0) await onboard.call();
    if (weather.now % 1 === 0) await shore.step();
    for (const party of [shore.control, shore.gateway, shore.planner, onboard.party])
      party.maybeCrash(NOW_AND_THEN);
    for (const auv of [0, 1]) if (weather.chance(NOW_AND_THEN / 4)) sea.reboot(auv);
    if (weather.chance(NOW_AND_THEN / 4))
      Object.assign(sea.boat.state, { uptime: 0, mode: 4, target: undefined });
    for (const vehicle of campaign.vehicles) operate(weather, shore, vehicle);
    if (weather.chance(20 * NOW_AND_THEN)) mishaps.tryRename(shore, sea, 'auv-1');
    if (!shore.isFull && weather.chance(NOW_AND_THEN / 2)) fillSpool(weather, shore, sea);
    if (meddle) await meddle(weather, shore);
  }
  return { campaign, sea, shore, mishaps, agentLog: onboard.disk.log, calmFrom: START + STORM };
}
