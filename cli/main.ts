#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Argument, Command, Option } from 'commander';
import { DEFAULT_FIT_METHOD, FIT_METHODS } from '#lib/field/fitting/fit-methods';
import { InputError } from '#lib/core/input-error';
import { packagePath } from '#runtime/system/package-root';
import type { AbortOptions } from './abort.js';
import { withCampaignOptions } from './connect-options.js';
import type { ExplainOptions } from './explain.js';
import type { BackupOptions } from './backup.js';
import { addDataCommands } from './data-commands.js';
import { addExamples } from './examples.js';
import type { FitOptions } from './fit.js';
import type { ForecastOptions } from './forecast.js';
import type { ImportOptions } from './import.js';
import type { InspectOptions } from './inspect.js';
import { addLifeCommands } from './life-commands.js';
import { numberBetween, repeatable, wholeNumberBetween } from './options.js';
import type { OnboardOptions } from './onboard.js';
import { withPlugins } from './plugin-option.js';
import type { PredictOptions } from './predict.js';
import { isoSeconds, withObservationOptions, withReadOptions } from './read-options.js';
import type { ServiceName } from './serve.js';
import type { SimulateOptions } from './simulate.js';
import type { StudyCommandOptions } from './study.js';
import type { UpOptions } from './up.js';
import { addUserCommands } from './user-commands.js';

const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as Record<
  string,
  string
>;
const program = new Command('halocline').description(description).version(version);
const TAKE_PLUGINS = ['up', 'serve', 'simulate', 'onboard', 'study', 'explain', 'predict', 'fit'];
const speed = numberBetween(0.1, 1000);

// Each command is loaded only when it runs, so that none waits for another's dependencies.
program
  .command('up')
  .description('run everything on this machine, and print a sign-in link')
  .argument('[campaign]', 'a campaign file (default: what the data folder holds, or else the simulated demo)')
  .option('--simulate', 'start a simulated vehicle at the far end of each link')
  .option('--speed <n>', 'simulated seconds per second (default: simulation.speed, or 1)', speed)
  .option('--data <dir>', 'where everything is kept and resumed from (default: under ./halocline-data)')
  .option('--port <n>', 'HTTP port, or 0 for any free one (default: 8080)', wholeNumberBetween(0, 65_535))
  .option('--host <host>', 'address to listen on (default: 127.0.0.1)')
  .action(async (file: string | undefined, options: UpOptions) =>
    (await import('./up.js')).up(file, options),
  );

program
  .command('serve')
  .description('run one service, set up by environment variables (see docs/deployment.md)')
  .addArgument(new Argument('<service>').choices(['gateway', 'control', 'model', 'planner']))
  .action(async (service: ServiceName) => (await import('./serve.js')).serve(service));

program
  .command('simulate')
  .description("run only a campaign's simulated vehicles, each on its link's port")
  .argument('<campaign>', 'a campaign file')
  .option('--speed <n>', 'simulated seconds per second (default: simulation.speed, or 1)', speed)
  .option('--host <host>', 'address to listen on', '127.0.0.1')
  .action(async (file: string, options: SimulateOptions) =>
    (await import('./simulate.js')).simulate(file, options),
  );

program
  .command('onboard')
  .description('steer one vehicle from its own computer, with or without the shore (see docs/links.md)')
  .argument('<campaign>', 'a campaign file, used until the shore sends its settings')
  .option('--vehicle <name>', 'the vehicle that this is (default: the only one)')
  .option('--dune <host:port>', "the vehicle software's TCP server", '127.0.0.1:6006')
  .option('--shore <url>', "the gateway's link port; needs HALOCLINE_VEHICLE_TOKEN (default: no shore)")
  .option('--data <dir>', 'where the log is kept and resumed from (default: under ./halocline-data)')
  .action(async (file: string, options: OnboardOptions) =>
    (await import('./onboard.js')).onboard(file, options),
  );

program
  .command('study')
  .description('compare strategies on simulated oceans')
  .argument('<campaign>', 'a campaign file')
  .option('--strategy <label>', 'an entry of study.strategies; repeat for several (default: all)', repeatable)
  .option('--replicates <n>', 'simulated oceans to average over', wholeNumberBetween(1, 100_000), 20)
  .option('--seed <s>', 'fixes the oceans and the noise', wholeNumberBetween(0, Number.MAX_SAFE_INTEGER), 1)
  .option('--budget <metres>', "replaces each vehicle's distance budget", numberBetween(1, 1e8))
  .option(
    '--goal <error>',
    'also say how long it takes to reach this share misclassified, or this RMSE',
    numberBetween(0, 1e12),
  )
  .option('--vehicles <counts>', 'try fleets of these sizes, such as 1,2,3', (text) =>
    text.split(',').map((count) => wholeNumberBetween(1, 100)(count.trim())),
  )
  .option('--jobs <n>', 'replicates run at once (default: one per core)', wholeNumberBetween(1, 256))
  .option('--json', 'print JSON instead of a table')
  .option('--report <file>', 'also write an HTML page with curves and maps')
  .action(async (file: string, options: StudyCommandOptions) =>
    (await import('./study.js')).study(file, options),
  );

withCampaignOptions(program.command('explain'))
  .description('show why the planner chose a command, and recompute it from the journal')
  .argument('<command>', "the command's id")
  .option('--json', 'print JSON instead of text')
  .action(async (id: string, options: ExplainOptions) => (await import('./explain.js')).explain(id, options));

withReadOptions(program.command('inspect'))
  .description('show what is understood of a data file')
  .argument('<file>', 'any supported file, or the folder of a log or a Neptus export')
  .option('--json', 'print JSON instead of a table')
  .action(async (file: string, options: InspectOptions) =>
    (await import('./inspect.js')).inspect(file, options),
  );

withObservationOptions(withCampaignOptions(program.command('import')))
  .description("add a file's readings to a running campaign, all or none")
  .argument('<file>', 'a table, a cast, a log, or the folder of a log or a Neptus export')

  .option('--json', 'print the report as JSON')
  .action(async (file: string, options: ImportOptions) =>
    (await import('./import.js')).importFile(file, options),
  );

program
  .command('forecast')
  .description("download an ocean model's field over a campaign's area, as a prior")
  .argument('<address>', 'of a gridded dataset on an ERDDAP or THREDDS server')
  .argument('<campaign>', 'a campaign file')
  .option('--field <name>', 'if the campaign has several')
  .option('--variable <name>', "the dataset's name for it (default: found by its standard name)")
  .option('--from <iso>', 'the start of the period (default: this hour)', isoSeconds)
  .option('--hours <n>', 'its length', numberBetween(0, 8784), 24)
  .option('--out <file>', 'the NetCDF file to write (default: forecast-FIELD.nc beside the campaign)')
  .option('--write <file>', 'where to put the campaign with that as its prior')
  .option('--crs <code>', 'of a projected grid that has no latitudes')
  .option('--timeout <seconds>', 'for each request', numberBetween(0.1, 3600), 120)
  .action(async (address: string, file: string, options: ForecastOptions) =>
    (await import('./forecast.js')).forecast(address, file, options),
  );

const onReadings = (command: string): Command =>
  program
    .command(command)
    .argument('<campaign>', 'a campaign file')
    .option('--field <name>', 'if the campaign has several')
    .option('--observations <files...>', 'tables, casts or logs');

withObservationOptions(
  onReadings('predict')
    .requiredOption('--at <file>', 'a table of time, lat, lon and depth')
    .option('--with-noise', 'give the sd of a new reading, and not of the field'),
)
  .description('print the mean and sd of a field at some points, as CSV')
  .action(async (file: string, options: PredictOptions) =>
    (await import('./predict.js')).predict(file, options),
  );

withObservationOptions(
  onReadings('fit')
    .addOption(
      new Option('--method <name>', 'what to optimise').choices(FIT_METHODS).default(DEFAULT_FIT_METHOD),
    )
    .option('--ocean-model <file>', "instead of readings: fit a gmrf's spline weights to its time steps")
    .option('--iterations <n>', 'the most for --ocean-model', wholeNumberBetween(1, 10_000), 60)
    .option('--write <file>', 'where to put the campaign with the fitted values'),
)
  .description("fit a field's parameters, and show scores before and after")
  .action(async (file: string, options: FitOptions) => (await import('./fit.js')).fit(file, options));

program
  .command('abort')
  .description(
    'abort vehicles through a gateway, for when the control room is down; needs HALOCLINE_ABORT_TOKEN',
  )
  .argument('<campaign>', "the campaign's name")
  .argument('[vehicles...]', 'default: all of them')
  .option('--gateway <url>', "any gateway's link port (default: http://127.0.0.1:8090)")
  .option('--stop', 'only stop them, with no latch')
  .option('--reason <text>', 'for the journal: who you are, and why')
  .action(async (campaign: string, vehicles: string[], options: AbortOptions) =>
    (await import('./abort.js')).abort(campaign, vehicles, options),
  );

program
  .command('backup')
  .description('save campaigns and accounts to one file, whether or not Halocline is running')
  .argument('<file>', 'where to write it')
  .option(
    '--data <dir>',
    "`up`'s data folder (default: DATABASE_URL, or else the one under ./halocline-data)",
  )
  .option('--campaign <names...>', 'only these campaigns, and no accounts')
  .option('--force', 'replace the file if it exists')
  .action(async (file: string, options: BackupOptions) =>
    (await import('./backup.js')).backup(file, options),
  );

program
  .command('restore')
  .description("add a backup's campaigns and accounts to a database, all or none")
  .argument('<file>', 'made by `backup`')
  .option('--data <dir>', 'a data folder for `up`, new or not (default: the server in DATABASE_URL)')
  .action(async (file: string, options: BackupOptions) =>
    (await import('./backup.js')).restore(file, options),
  );

for (const command of program.commands) if (TAKE_PLUGINS.includes(command.name())) withPlugins(command);
addLifeCommands(program);
addDataCommands(program);
addUserCommands(program);
addExamples(program);

// A reader such as `head` may close the pipe early, and a terminal may be gone by the time we stop.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  process.stderr.write(`${error.message}\n`);
  process.exit(1);
}
