import { escapeMarkup } from '../escape-markup.js';
import { plainNames } from './cf.js';
import { columnFor, FLAG_SUFFIX, ID_COLUMN } from './columns.js';
import type { Provenance } from './provenance.js';

/** ERDDAP's own names for these, and its category of each. */
const FIXED = [
  ['platform', 'platform', 'String', 'Identifier'],
  ['time', 'time', 'double', 'Time'],
  ['lat', 'latitude', 'double', 'Location'],
  ['lon', 'longitude', 'double', 'Location'],
  ['depth', 'depth', 'double', 'Location'],
  [ID_COLUMN, ID_COLUMN, 'String', 'Identifier'],
];
const CATEGORIES = new Map(
  Object.entries({
    ...{ salinity: 'Salinity', conductivity: 'Salinity', temperature: 'Temperature', pressure: 'Pressure' },
    ...{ chlorophyll: 'Ocean Color', turbidity: 'Optical Properties', bathymetry: 'Bathymetry' },
  }),
);

/** The entry for ERDDAP's datasets.xml that serves a trajectory file of these variables. */
export function erddapEntry(variables: readonly string[], { campaign, attributes }: Provenance): string {
  const given: Partial<Record<string, string>> = attributes;
  // A name starts with a letter, and holds only letters, digits and "_".
  const names = plainNames(variables, [...FIXED.map(([, name]) => name), 'altitude']);
  const id = `halocline_${campaign.replace(/\W/g, '_')}`;
  const added = (values: Record<string, string>, indent: string): string[] => [
    `${indent}<addAttributes>`,
    ...Object.entries(values).map(
      ([name, value]) => `${indent}  <att name="${name}">${escapeMarkup(value)}</att>`,
    ),
    `${indent}</addAttributes>`,
  ];
  const variable = (source: string, name: string, type: string, more: Record<string, string>): string[] => [
    '  <dataVariable>',
    `    <sourceName>${escapeMarkup(source)}</sourceName>`,
    `    <destinationName>${name}</destinationName>`,
    `    <dataType>${type}</dataType>`,
    // null takes an attribute away. This one names lat and lon, which are renamed.
    ...added({ ...more, coordinates: 'null' }, '    '),
    '  </dataVariable>',
  ];
  const global = {
    cdm_data_type: 'Trajectory',
    cdm_trajectory_variables: 'platform',
    subsetVariables: 'platform',
    sourceUrl: '(local files)',
    // ERDDAP demands these two, and its own tool writes ??? for what it lacks.
    infoUrl: given.infoUrl ?? given.creator_url ?? given.publisher_url ?? '???',
    institution: given.institution ?? '???',
  };
  return [
    `<dataset type="EDDTableFromNcCFFiles" datasetID="${id}" active="true">`,
    '  <reloadEveryNMinutes>60</reloadEveryNMinutes>',
    `  <fileDir>/data/${id}/</fileDir>`,
    '  <fileNameRegex>.*\\.nc</fileNameRegex>',
    '  <recursive>false</recursive>',
    '  <metadataFrom>last</metadataFrom>',
    ...added(global, '  '),
    ...FIXED.flatMap(([source, name, type, ioos_category]) =>
      variable(source, name, type, { ioos_category }),
    ),
    ...[...names].flatMap(([own, name]) => [
      ...variable(columnFor(own), name, 'double', {
        ioos_category: CATEGORIES.get(own) ?? 'Unknown',
        ancillary_variables: name + FLAG_SUFFIX,
      }),
      ...variable(columnFor(own) + FLAG_SUFFIX, name + FLAG_SUFFIX, 'byte', { ioos_category: 'Quality' }),
    ]),
    '</dataset>\n',
  ].join('\n');
}
