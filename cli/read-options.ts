import { type Command, InvalidArgumentError, Option } from 'commander';
import { FLAG_SCHEMES } from '#lib/data/formats/meaning/stated';
import type { ReadOptions } from '#lib/data/formats/read-options';
import { parseTime } from '#lib/data/formats/times';
import { numberBetween } from './options.js';

/** As commander gives them. */
export type ReadFlags = Omit<ReadOptions, 'imcXml'> & {
  column?: Record<string, string>;
  unit?: Record<string, string>;
  imcXml?: string;
};

/** Adds the options that settle how a file is read. */
export function withReadOptions(command: Command): Command {
  return command
    .option(
      '--column <quantity=heading>',
      'the column that holds a quantity, by heading or number, or none; repeatable',
      pair('salinity=PSAL'),
    )
    .option(
      '--unit <quantity=unit>',
      "in place of the file's, such as depth=ft, lat=ddmm or lon=°W; repeatable",
      pair('depth=ft'),
    )
    .addOption(
      new Option('--vertical <direction>', 'whether its depths count down or up').choices([
        'depth',
        'height',
      ]),
    )
    .option(
      '--air-pressure <dbar>',
      'to subtract from its pressures: 0 for sea pressure',
      numberBetween(0, 20),
    )
    .addOption(
      new Option('--flags <scheme>', 'what its quality flags mean').choices([...FLAG_SCHEMES, 'ignore']),
    )
    .option(
      '--fix-gap <seconds>',
      'the most between two fixes, for rows between them to be placed by time',
      numberBetween(0, 86_400),
    )
    .addOption(new Option('--dates <order>', 'how to read 01/02/2024').choices(['day-first', 'month-first']))
    .addOption(new Option('--decimal <mark>', 'how to read 1,234').choices(['point', 'comma']))
    .option('--utc-offset <hours>', 'of times that state no zone (default: 0)', numberBetween(-14, 14))
    .option('--sheet <name>', 'of a workbook')
    .option('--sensor <entity>', 'of a Neptus export that mixes several')
    .option('--crs <code>', 'of projected coordinates: an EPSG code, a PROJ string or WKT')
    .option(
      '--imc-xml <file>',
      'message definitions for an IMC log (default: IMC.xml or IMC.xml.gz beside it)',
    );
}

function pair(example: string): (text: string, earlier?: Record<string, string>) => Record<string, string> {
  return (text, earlier) => {
    const match = /^([^=]+)=(.+)$/.exec(text);
    if (!match) throw new InvalidArgumentError(`Write it as in ${example}.`);
    return { ...earlier, [match[1].trim()]: match[2].trim() };
  };
}

/** Adds the options that supply what a file of readings lacks. */
export function withObservationOptions(command: Command): Command {
  return withReadOptions(command)
    .option('--platform <name>', "whose readings they are (default: the file's own, or else its name)")
    .option('--position <lat,lon>', 'for a file without positions', position)
    .option('--track <file>', 'gives each reading its position by time: a table, a log or EstimatedState.csv')
    .option('--time <iso>', 'for a file without times', isoSeconds);
}

function position(text: string): ReadOptions['position'] {
  const parts = text.split(',');
  if (parts.length !== 2) throw new InvalidArgumentError('Give decimal degrees, as in 63.45,10.41.');
  return { lat: numberBetween(-90, 90)(parts[0]), lon: numberBetween(-180, 360)(parts[1]) };
}

export function isoSeconds(text: string): number {
  const seconds = parseTime(text);
  if (seconds !== undefined && /^\d{4}/.test(text)) return seconds;
  throw new InvalidArgumentError('Give an ISO 8601 time, such as 2021-05-27T08:29:00Z.');
}
