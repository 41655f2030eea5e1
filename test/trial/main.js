// Takes a running DUNE or ArduRover through every command and the usual mishaps, and prints what held. docs/links.md says how.
import console from 'node:console';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { Command, Option } from 'commander';
import { LocalFrame } from '#lib/core/geo/local-frame';
import { loadCampaign } from '../../dist/cli/load-campaign.js';
import { readCampaign } from '../support/read-campaign.js';
import { BoatTrial } from './boat-trial.js';
import { DuneTrial } from './dune-trial.js';
import { Shore, until } from './shore.js';
import { NotTried } from './steps.js';

const options = new Command('npm run trial --')
  .description(
    'It moves the vehicle up to 150 m north, south, east and west of where it is, and an AUV down to 6 m.',
  )
  .requiredOption('--host <host>', 'where the vehicle is')
  .option('--boat', 'it is an armed ArduRover boat, and not DUNE')
  .option('--port <port>', 'its TCP port. Default: 6006, or 5760 for a boat', Number)
  .addOption(new Option('--guidance <kind>', 'how it is steered').choices(['plans', 'reference']))
  .option('--ftp-port <port>', 'DUNE’s FTP port', Number, 30_021)
  .option('--restart <command>', 'a shell command that restarts DUNE. Default: you are asked to')
  .option('--plans <count>', 'how many adaptive plans to fly', Number, 2)
  .option('--campaign <file>', 'fly only adaptive plans, with this campaign’s first vehicle and in its area')
  .parse()
  .opts();

/** 300 m square about the vehicle, with a keep-out to the east. */
function ownCampaign({ at, subject: { depths, fields, vehicle } }) {
  const box = (west, south, east, north) => [
    at(west, south),
    at(east, south),
    at(east, north),
    at(west, north),
  ];
  return {
    name: 'trial',
    area: { boundary: box(-150, -150, 150, 150), keepOut: [box(60, 0, 110, 60)], spacing: 30, depths },
    fields,
    vehicles: [{ ...vehicle, speed: 1.5, start: at(0, 0), budget: { distance: 10_000 } }],
  };
}

const folder = mkdtempSync(join(tmpdir(), 'halocline-trial-'));
const trial = new (options.boat ? BoatTrial : DuneTrial)(options, folder);
const outcomes = [];
try {
  trial.frame = new LocalFrame(await until(`a position from ${options.host}`, () => trial.witness.fix, 30));
  trial.at = (east, north) => trial.frame.toLatLon({ east, north });
  const document = options.campaign ? readCampaign(options.campaign) : ownCampaign(trial);
  trial.guidance = options.guidance ?? document.vehicles[0].link?.guidance ?? 'plans';
  document.vehicles = [
    { ...document.vehicles[0], control: 'manual', link: await trial.link(), links: undefined },
  ];
  const file = join(folder, 'campaign.json');
  writeFileSync(file, JSON.stringify(document));
  trial.campaign = await loadCampaign(file);
  trial.field = trial.campaign.vehicles[0].strategy.field;
  trial.shore = new Shore(file, join(folder, 'data'), document.name, document.vehicles[0].name);
  await trial.shore.start();
  await until(
    'Halocline to hear a vehicle that it may steer',
    async () => (await trial.shore.view()).mode?.match(/idle|executing/),
    120,
  );

  for (const [name, step] of Object.entries(trial.steps)) {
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
  trial.close();
}
const hasFailed = outcomes.includes('FAILED');
console.log(
  `${outcomes.filter((outcome) => outcome === 'held').length} of ${outcomes.length} held.${hasFailed ? ` The campaign and its data are in ${folder}.` : ''}`,
);
if (!hasFailed) rmSync(folder, { recursive: true });
process.exit(hasFailed ? 1 : 0);
