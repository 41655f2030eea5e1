// Flies a running DUNE through every command and the usual mishaps, and prints what held. docs/links.md says how.
import console from 'node:console';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { Command } from 'commander';
import { LocalFrame } from '#lib/core/geo/local-frame';
import { AWASH } from '#lib/planning/vehicle';
import { loadCampaign } from '../../dist/cli/load-campaign.js';
import { readCampaign } from '../support/read-campaign.js';
import { Radio } from './radio.js';
import { Shore, until } from './shore.js';
import { AFTERWARDS, COMMANDS, NotTried, PLANNING, RESTART } from './steps.js';
import { Witness } from './witness.js';

const options = new Command('npm run trial --')
  .description(
    'It moves the vehicle up to 150 m north, south, east and west of where it is, and down to 6 m.',
  )
  .requiredOption('--host <host>', 'where DUNE runs')
  .option('--port <port>', 'its back-seat TCP port', Number, 6006)
  .option('--ftp-port <port>', 'its FTP port', Number, 30_021)
  .option('--restart <command>', 'a shell command that restarts DUNE. Default: you are asked to')
  .option('--plans <count>', 'how many adaptive plans to fly', Number, 2)
  .option('--campaign <file>', 'fly only adaptive plans, with this campaign’s first vehicle and in its area')
  .parse()
  .opts();

/** 300 m square about the vehicle, with a keep-out to the east. */
function ownCampaign(at) {
  const box = (west, south, east, north) => [
    at(west, south),
    at(east, south),
    at(east, north),
    at(west, north),
  ];
  const salinity = {
    prior: 30,
    covariance: { sd: 2, range: { lateral: 150, depth: 4 } },
    noise: 1,
    threshold: 30,
  };
  return {
    name: 'trial',
    area: {
      boundary: box(-150, -150, 150, 150),
      keepOut: [box(60, 0, 110, 60)],
      spacing: 30,
      depths: [1, 3, 5],
    },
    fields: { salinity },
    vehicles: [{ name: 'auv', speed: 1.5, start: at(0, 0), budget: { distance: 10_000 } }],
  };
}

const folder = mkdtempSync(join(tmpdir(), 'halocline-trial-'));
const [witness, radio] = [new Witness(options.host, options.port), new Radio(options.host)];
const trial = { options, folder, witness, radio, hasRadioBelow: true, isRadioOff: false };
witness.on('fix', ({ depth }) =>
  radio.set(!trial.isRadioOff && (trial.hasRadioBelow || trial.isTethered || depth < AWASH)),
);
const outcomes = [];
try {
  trial.frame = new LocalFrame(
    await until(`a position from DUNE at ${options.host}:${options.port}`, () => witness.fix, 30),
  );
  trial.at = (east, north) => trial.frame.toLatLon({ east, north });
  const document = options.campaign ? readCampaign(options.campaign) : ownCampaign(trial.at);
  // References need a link that never drops.
  const guidance = document.vehicles[0].link?.guidance ?? 'plans';
  trial.isTethered = guidance === 'reference';
  const link = {
    type: 'imc-tcp',
    guidance,
    host: '127.0.0.1',
    port: await radio.relay(options.port),
    ftp: { port: await radio.relayFtp(options.ftpPort) },
  };
  document.vehicles = [{ ...document.vehicles[0], control: 'manual', link, links: undefined }];
  const file = join(folder, 'campaign.json');
  writeFileSync(file, JSON.stringify(document));
  trial.campaign = await loadCampaign(file);
  trial.field = trial.campaign.vehicles[0].strategy.field;
  trial.shore = new Shore(file, join(folder, 'data'), document.name, document.vehicles[0].name);
  await trial.shore.start();
  await until(
    'Halocline to hear the vehicle',
    async () => (await trial.shore.view()).mode?.match(/idle|executing/),
    120,
  );

  const steps = options.campaign
    ? { ...PLANNING, ...AFTERWARDS }
    : { ...COMMANDS, ...PLANNING, ...AFTERWARDS, ...RESTART };
  for (const [name, step] of Object.entries(steps)) {
    const [outcome, seen] = await (async () => step(trial))().then(
      (result) => ['held', result],
      (error) => [error instanceof NotTried ? 'not tried' : 'FAILED', error.message.split('\n')[0]],
    );
    outcomes.push(outcome);
    trial.isRadioOff = false;
    console.log(`${outcome.padEnd(10)}${name}: ${seen}`);
  }
} catch (error) {
  outcomes.push('FAILED');
  console.error(error.message);
} finally {
  await trial.shore?.stop();
  witness.close();
  radio.close();
}
const hasFailed = outcomes.includes('FAILED');
console.log(
  `${outcomes.filter((outcome) => outcome === 'held').length} of ${outcomes.length} held.${hasFailed ? ` The campaign and its data are in ${folder}.` : ''}`,
);
if (!hasFailed) rmSync(folder, { recursive: true });
process.exit(hasFailed ? 1 : 0);
