import type { Column } from './formats/data-file.js';

/** The usual headings and CF standard names for each quantity, as `headingKey` reduces them. */
const SYNONYMS = Object.entries({
  time: 'timestamp datetime date unixtime epoch utc isotime oceantime juld obstime sampletime yyyymmddthhmm yyyymmddthhmmss yyyymmddthhmmsssss',
  lat: 'latitude latrho navlat gpslat gpslatitude decimallatitude',
  lon: 'longitude long lng lonrho navlon gpslon gpslongitude decimallongitude',
  depth: 'dep depsm depfm deph deptht sampledepth',
  pressure: 'pres press prdm prm prsm pr ctdprs seawaterpressure seapressure',
  salinity:
    'sal salt psal sal00 so sss salin ctdsal vosaline practicalsalinity seawatersalinity seawaterpracticalsalinity seasurfacesalinity',
  temperature:
    'temp t090c t068c tv290c t090 t068 tv268c t4990c tnc90c t090f thetao sst ctdtmp votemper watertemp watertemperature analysedsst seawatertemperature seawaterpotentialtemperature seawaterconservativetemperature seasurfacetemperature seasurfacefoundationtemperature',
  conductivity: 'cond cndc c0sm c0mscm c0uscm cond0sm cond0mscm cond0uscm seawaterelectricalconductivity',
  chlorophyll:
    'chl chla chlora cphl chlorophylla flecoafl wetstar massconcentrationofchlorophyllinseawater massconcentrationofchlorophyllainseawater',
  turbidity: 'turb turbwetntu0 seaturbmtr seawaterturbidity',
});
const QUANTITIES = new Map(
  SYNONYMS.flatMap(([name, others]) => [name, ...others.split(' ')].map((key) => [key, name] as const)),
);

export const USUAL_UNITS = new Map([
  ['salinity', 'PSU'],
  ['temperature', '°C'],
  ['chlorophyll', 'µg/l'],
  ['turbidity', 'NTU'],
]);

/** The columns that say where and when, rather than what was measured. */
export const COORDINATES = ['time', 'lat', 'lon', 'depth'];

/** A unit written after the name with no brackets, as in `depth_m` or `Temp °C`. */
const TRAILING_UNIT =
  /[\s_,.-]+(m|meters?|metres?|cm|ft|feet|dbar|db|psu|pss-?78|ppt|°\s?[cfnew]?|deg[ _]?[cfnew]?|degrees?([ _](north|east|c))?|dd|rad|[cfk]|celsius|kelvin|utc|gmt|s|ms|iso(8601)?|unix|[uµμ]g[ _/]?l|mg[ _/]?m3|ntu|[muµμ]?s[_/]c?m)$/i;

/** A heading without its unit, case and punctuation: `Latitude [degrees_north]` gives `latitude`. */
export function headingKey(heading: string): string {
  return heading
    .normalize('NFKC')
    .replace(/(?<=.)[([].*/s, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** The known quantity that a heading names. */
export function quantityOf(heading: string): string | undefined {
  if (heading.length > 200) return undefined;
  return (
    QUANTITIES.get(headingKey(heading)) ?? QUANTITIES.get(headingKey(heading.replace(TRAILING_UNIT, '')))
  );
}

export function unitOf(heading: string): string | undefined {
  const bracketed = /[([]\s*(.+?)\s*[)\]]\s*$/.exec(
    heading.slice(0, 200).replaceAll('（', '(').replaceAll('）', ')'),
  )?.[1];
  return bracketed ?? (quantityOf(heading) && TRAILING_UNIT.exec(heading)?.[1]);
}

/** The column that a user means: by the file's own name first, and then by any name of the same quantity. */
export function findColumn(columns: readonly Column[], wanted: string): number {
  const tests = [
    ({ name }: Column) => name === wanted,
    ({ source }: Column) => source === wanted,
    ({ source }: Column) => headingKey(source) === headingKey(wanted),
    ({ name }: Column) => name === quantityOf(wanted),
  ];
  return tests.map((test) => columns.findIndex(test)).find((index) => index >= 0) ?? -1;
}
