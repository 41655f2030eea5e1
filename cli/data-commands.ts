import { type Command, Option } from 'commander';
import { FIT_METHODS } from '#lib/field/fitting/fit-methods';
import type { AnalyseOptions } from './analyse.js';
import { withCampaignOptions } from './connect-options.js';
import type { CorrectTrackOptions } from './correct-track.js';
import type { ExportOptions } from './export.js';
import { numberBetween } from './options.js';
import type { ReportOptions } from './report.js';

/** The server checks these options, which have the names of its parameters. */
export function addDataCommands(program: Command): void {
  const command = (name: string, description: string): Command =>
    withCampaignOptions(program.command(name).description(description));
  const onReadings = (name: string, description: string): Command =>
    command(name, description)
      .option('--platform <names...>', 'only these platforms')
      .option('--sortie <number>', 'only this one, as `sorties` lists them')
      .option('--from <time>', 'ISO 8601, or a date')
      .option('--to <time>', 'likewise, and included')
      .addOption(
        new Option('--positions <kind>', 'corrected needs correct-track').choices(['reported', 'corrected']),
      );
  const fitted = (name: string, description: string): Command =>
    onReadings(name, description)
      .addOption(
        new Option('--fit <method>', "for each platform's model (default: likelihood)").choices([
          ...FIT_METHODS,
          'none',
        ]),
      )
      .option(
        '--ocean-model <file>',
        "to compare the readings with (default: the file of each field's prior)",
      );

  onReadings('export', 'write readings, tracks or a model to a file (see docs/data-access.md)')
    .option('-o, --output <file>', 'its ending chooses the format (default: stdout)')
    .addOption(
      new Option(
        '--format <name>',
        'kml gives the tracks, og1 an OceanGliders file, and erddap an entry for datasets.xml (default: csv)',
      ).choices(['csv', 'geojson', 'parquet', 'netcdf', 'og1', 'erddap', 'geotiff', 'kml']),
    )
    .option('--bbox <west,south,east,north>', 'only this box')
    .optionsGroup('Readings:')
    .option('--variable <names>', 'separated by commas')
    .option('--min-depth <metres>')
    .option('--max-depth <metres>')
    .option('--polygon <wkt|file>', 'well-known text, or any file of polygons')
    .option('--flag <names>', 'among pass, notEvaluated, suspect and fail')
    .option('--time-bin <seconds>', 'statistics in bins of time')
    .option('--depth-bin <metres>', 'statistics in bins of depth')
    .optionsGroup('A model:')
    .option('--field <name>', 'its mean and sd: on a grid, unless --point, --line or --at is given')
    .option('--depth <metres>', "separated by commas (default: the campaign's layers)")
    .option('--time <times>', 'separated by commas (default: that of the latest reading)')
    .option('--spacing <metres>', 'of the grid')
    .option('--point <lat,lon>', 'at one place')
    .option('--line <wkt>', 'a section below a LINESTRING')
    .option('--stations <n>', 'along the line')
    .option('--at <file>', 'a trajectory: a table of time, lat, lon and depth')
    .action(async (options: ExportOptions) => (await import('./export.js')).exportData(options));

  command('correct-track', 'spread the jump at each GPS fix over the dive before it, keeping the original')
    .argument('<platform>')
    .option('--surface-depth <metres>', 'deeper than this is a dive (default: 0.3)', numberBetween(0, 20))
    .option('--min-jump <metres>', 'smaller jumps are noise (default: 3)', numberBetween(0.1, 10_000))
    .option('--undo', 'lift the correction')
    .action(async (platform: string, options: CorrectTrackOptions) =>
      (await import('./correct-track.js')).correctTrack(platform, options),
    );

  fitted('analyse', 'compare the platforms with each other and with an ocean model')
    .option('--min-correlation <r>', 'of the places that are paired (default: 0.25)')
    .option('--json', 'print everything, layers and pairs included, as JSON')
    .action(async (options: AnalyseOptions) => (await import('./analyse.js')).analyse(options));

  fitted('report', 'write one HTML file of maps, comparisons, the logbook, commands and parameters')
    .option('-o, --output <file>', 'default: CAMPAIGN-report.html')
    .action(async (options: ReportOptions) => (await import('./report.js')).report(options));
}
