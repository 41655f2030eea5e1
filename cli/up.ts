import { rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Campaign } from '#lib/campaign/campaign';
import { InputError } from '#lib/core/input-error';
import { VehicleHeld } from '#lib/fleet/commanding/check-departures';
import { Finished, whyNotHeld } from '#lib/fleet/commanding/under-way';
import { openBus } from '#runtime/journal/bus/open-bus';
import { readEnvironment } from '#runtime/service/environment';
import { createLog, type Log } from '#runtime/service/log';
import { packagePath } from '#runtime/system/package-root';
import { startEmbeddedPostgres } from '#runtime/system/postgres/embedded-postgres';
import { keptSecret, newSecret, sha256 } from '#runtime/system/secrets';
import { lockDataDirectory } from '#runtime/system/data-directory';
import { writeDurably } from '#runtime/system/files';
import { hostAndPort } from '#lib/links/network';
import { freePort, isLoopback, LOOPBACK } from '#runtime/system/ports';
import { ChartThreads } from '#runtime/work/chartroom';
import { compareWithLastStart, defineCampaign } from '#services/control/operations/campaigns/define-campaign';
import { enterStoredHolds } from '#services/control/operations/holding/enter-stored';
import { takeUnused } from '#services/control/operations/holding/holding';
import { type Control, startControl } from '#services/control/main';
import { startGateway } from '#services/gateway/main';
import { additionsToResume, keepPlugins } from './kept-plugins.js';
import { Lanes } from './lanes.js';
import { loadCampaign } from './load-campaign.js';
import { portsOf, seasIn } from './rehearsal.js';
import { Rehearsals } from './rehearsals.js';
import { runUntilStopped } from './run-until-stopped.js';

export interface UpOptions {
  simulate?: boolean;
  speed?: number;
  data?: string;
  port?: number;
  host?: string;
}

const ACTOR = 'halocline up';
const DEMO = packagePath('examples/fleet.yaml');

export async function up(file: string | undefined, options: UpOptions): Promise<never> {
  const env = readEnvironment();
  const { simulate = false, host = env.HALOCLINE_HOST, port = env.HALOCLINE_PORT } = options;
  if (file && options.speed && !simulate)
    throw new InputError('--speed is for simulated vehicles. Add --simulate, or leave it out.');
  // A rehearsal has a folder of its own, so that the real campaign starts clean.
  const directoryOf = (name: string | undefined): string => {
    const folder = name ? join(simulate ? 'rehearsals' : 'campaigns', name) : 'demo';
    return resolve(options.data ?? env.HALOCLINE_DATA ?? join('halocline-data', folder));
  };
  const campaign = file
    ? await loadCampaign(file, (document) => additionsToResume(document, directoryOf))
    : undefined;
  await freePort(host, port);
  const dataDirectory = directoryOf(campaign?.name);
  const logging = { level: env.HALOCLINE_LOG_LEVEL, format: 'text' as const };
  const log = createLog('up', logging);

  return runUntilStopped(async (teardown) => {
    teardown.add(await lockDataDirectory(dataDirectory, '--data'));
    const chartroom = teardown.add(new ChartThreads());
    const token = await keptSecret(join(dataDirectory, 'sign-in-token'));
    // Other installations may share the NATS server.
    const busName = `${env.HALOCLINE_BUS_NAME}-${sha256(token).slice(0, 12)}`;
    const bus = teardown.add(await openBus(env.NATS_URL, busName, log, env.HALOCLINE_NATS_REPLICAS));
    const databaseUrl = env.DATABASE_URL ?? teardown.add(await startEmbeddedPostgres(dataDirectory, log)).url;

    const rpc = { host: LOOPBACK, port: await freePort() };
    const addresses = { serviceToken: newSecret(), controlAddress: hostAndPort(rpc.host, rpc.port) };
    const lanes = new Lanes({ ...addresses, natsUrl: env.NATS_URL, busName, logging }, log);
    const context = { ...addresses, modelAddress: '', modelAddressOf: lanes.addressOf, bus, log, chartroom };
    const tokens = { 'sign-in link': token, admin: env.HALOCLINE_ADMIN_TOKEN };
    const control = teardown.add(
      await startControl(context, {
        env,
        isAlone: true,
        databaseUrl,
        rpc,
        tokens,
        simulateNew: simulate,
        simulator: { speed: options.speed },
      }),
    );
    teardown.add(lanes);
    const name = campaign ? await define(control, campaign, simulate, log) : await resumeOrDemo(control, log);
    if (campaign) await keepPlugins(dataDirectory, campaign, log);

    await lanes.addressOf(name);
    await tellOfHolds(control, name, campaign !== undefined, log);
    // Gives new campaigns their threads, and removes the simulated vehicles of deleted ones.
    const admitAll = async (): Promise<void> => {
      const seas = await seasIn(dataDirectory);
      const rows = await control.services.database.campaign.findMany();
      for (const each of rows) if (!each.isResting) await lanes.addressOf(each.name);
      for (const [owner, sea] of seas)
        if (!rows.some((row) => row.name === owner)) await rm(sea, { recursive: true, force: true });
    };
    teardown.every(1000, () => void admitAll().catch(() => undefined));
    // A simulator listens only on ports that whoever started this has named.
    const ports = campaign ? portsOf(campaign) : [];
    const { rehearse } = teardown.add(
      new Rehearsals({ dataDirectory, logging, ports }, control.services.paceOf, log),
    );
    // Asked for real vehicles, it must not show simulated ones under that campaign's name.
    const neverRehearse = simulate ? undefined : campaign?.name;
    teardown.add(
      await startGateway(context, {
        dataDirectory,
        rehearse,
        neverRehearse,
        env: { ...env, HALOCLINE_HOST: host },
      }),
    );

    const address = hostAndPort(
      ['0.0.0.0', '::'].includes(host) ? LOOPBACK : host,
      await control.listen({ host, port }, '--port'),
    );
    const scheme = env.HALOCLINE_TLS_CERT ? 'https' : 'http';
    if (!isLoopback(host) && scheme === 'http')
      log.warn(
        'Other machines can connect, and HTTP is not encrypted. Use a VPN, a TLS proxy or HALOCLINE_TLS_CERT.',
      );
    log.info(`Data is kept in ${dataDirectory}. Ctrl-C stops everything.`);
    const link = `${scheme}://${address}/#campaign=${encodeURIComponent(name)}&token=${token}`;
    // How other commands, such as import, find this one.
    await writeDurably(join(dataDirectory, 'sign-in-link'), `${link}\n`);
    console.log(`Sign in: ${link}`);
    teardown.add({ close: () => log.info('Stopping.') });
  });
}

async function define(
  { services }: Control,
  campaign: Campaign,
  simulated: boolean,
  log: Log,
): Promise<string> {
  const options = { actor: ACTOR, role: 'admin', simulated, mayReplace: true } as const;
  const { isSame, edits } = await compareWithLastStart(services.database, campaign, options);
  // A restart must not take away a keep-out that was drawn during the mission.
  const outcome = isSame
    ? 'unchanged'
    : await defineCampaign(services.journal, campaign, options).catch((error: unknown) => {
        // A vehicle that is out there needs the campaign running more than it needs the new file.
        if (!(error instanceof VehicleHeld || error instanceof Finished)) throw error;
        log.warn(`The campaign file's changes are not applied. ${error.message} Then start again.`);
        return 'unchanged';
      });
  if (edits.length > 0 && isSame) log.info(`These changes stay in force. ${edits.join(' ')}`);
  if (edits.length > 0 && outcome === 'changed')
    log.warn(`The campaign file has changed, and replaces these changes. ${edits.join(' ')}`);
  log.info(
    `${outcome === 'created' ? 'Starting' : 'Resuming'} ${campaign.name}${outcome === 'changed' ? ' with its new settings' : ''}.`,
  );
  return campaign.name;
}

async function resumeOrDemo(control: Control, log: Log): Promise<string> {
  const rows = await control.services.database.campaign.findMany({ orderBy: { name: 'asc' } });
  if (rows.length === 0) return define(control, await loadCampaign(DEMO), true, log);
  const open = rows.flatMap(({ name, finishedAt }) => (finishedAt ? [] : name));
  if (open.length > 0) log.info(`Resuming ${open.join(', ')}.`);
  return open.at(0) ?? rows.reduce((a, b) => (Number(b.finishedAt) > Number(a.finishedAt) ? b : a)).name;
}

/** A campaign that `isNamed` takes those of its vehicles that no other is using. */
async function tellOfHolds({ services }: Control, name: string, isNamed: boolean, log: Log): Promise<void> {
  const { journal } = services;
  await enterStoredHolds(services);
  if (isNamed) await takeUnused(journal, name, { actor: ACTOR, role: 'admin' });
  await journal.read(name, ({ isFinished, members }) => {
    if (isFinished)
      return log.warn(`${name} is finished, so no link is opened. To go on: halocline continue ${name}`);
    for (const [vehicle, member] of members) {
      const reason = whyNotHeld(member);
      if (reason) log.warn(`${reason} Run: halocline take ${vehicle} --campaign ${name}`);
    }
  });
}
