import { join, resolve } from 'node:path';
import { InputError } from '#lib/core/input-error';
import { suggestion } from '#lib/core/schema/strict-object';
import { readEnvironment } from '#runtime/service/environment';
import { createLog } from '#runtime/service/log';
import { lockDataDirectory } from '#runtime/system/data-directory';
import { parseAddress } from '#runtime/system/ports';
import { shoreAt } from '#services/onboard/call-shore';
import { startAgent } from '#services/onboard/main';
import { accelerate } from '#runtime/system/openblas/accelerate';
import { additionsToResume, keepPlugins } from './kept-plugins.js';
import { loadCampaign } from './load-campaign.js';
import { runUntilStopped } from './run-until-stopped.js';

export interface OnboardOptions {
  vehicle?: string;
  dune: string;
  shore?: string;
  data?: string;
}

export async function onboard(file: string, options: OnboardOptions): Promise<never> {
  const env = readEnvironment();
  const directoryOf = (...names: string[]): string =>
    resolve(options.data ?? env.HALOCLINE_DATA ?? join('halocline-data', 'onboard', ...names));
  const campaign = await loadCampaign(file, (document) => additionsToResume(document, directoryOf));
  accelerate();
  const names = campaign.vehicles.map(({ name }) => name);
  const vehicle = campaign.vehicles.find(
    ({ name }) => name === (options.vehicle ?? (names.length === 1 && names[0])),
  );
  if (!vehicle)
    throw new InputError(
      `${file}: say which vehicle this is, with --vehicle. ${suggestion(options.vehicle, names)}`,
    );
  const { shore } = options;
  const token = env.HALOCLINE_VEHICLE_TOKEN;
  if (shore && !/^https?:\/\//.test(shore))
    throw new InputError('--shore must be a URL, such as http://gateway.example.org:8090.');
  if (shore && !token)
    throw new InputError("--shore needs the vehicle's token in HALOCLINE_VEHICLE_TOKEN (see docs/links.md).");

  const dune = parseAddress(options.dune);
  const directory = directoryOf(campaign.name, vehicle.name);
  const callShore = shore && token ? shoreAt(shore, campaign.name, vehicle.name, token) : undefined;
  const log = createLog('onboard', { level: env.HALOCLINE_LOG_LEVEL, format: 'text' });
  return runUntilStopped(async (teardown) => {
    teardown.add(await lockDataDirectory(directory, '--data'));
    await keepPlugins(directoryOf(campaign.name), campaign, log);
    teardown.add(await startAgent({ campaign, vehicle: vehicle.name, dune, directory, callShore, log }));
    log.info(`On board ${vehicle.name}, with data in ${directory}.`);
    if (!callShore && vehicle.control !== 'auto')
      log.warn(
        `With no --shore, the agent steers only if ${file} says "control: auto". It is just recording.`,
      );
  });
}
