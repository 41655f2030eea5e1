import type { Command } from 'commander';

/** What follows `halocline` and each command's name. */
const EXAMPLES: Record<string, string[] | undefined> = {
  up: ['', 'campaign.yaml --simulate --speed 10'],
  serve: ['control'],
  simulate: ['campaign.yaml --speed 10'],
  onboard: ['campaign.yaml --vehicle auv-1 --shore https://shore.example.org:8090'],
  study: ['campaign.yaml --replicates 10 --report study.html'],
  explain: ['3f9a1c2e'],
  inspect: ['cast.cnv', 'sonde.csv --column salinity=PSAL --utc-offset 2'],
  import: ['cast.cnv --platform ship --position 63.45,10.41'],
  forecast: ['https://thredds.example.org/thredds/dodsC/fjord campaign.yaml --write today.yaml'],
  predict: ['campaign.yaml --observations auv.csv --at points.csv'],
  fit: ['campaign.yaml --observations auv.csv --write fitted.yaml'],
  abort: ['fjord auv-1 --reason "Kari: a ferry is closing"'],
  backup: ['season.backup'],
  restore: ['season.backup --data ./restored'],
  export: ['-o readings.nc', '--field salinity --depth 1.5 -o map.tif'],
  'correct-track': ['auv-1'],
  analyse: ['--platform auv-1 ship'],
  report: ['-o report.html'],
  check: ['auv-1'],
  launch: ['auv-1'],
  recover: ['auv-1 --time 2026-05-27T11:40:00Z'],
  sorties: [''],
  take: ['auv-1 --campaign fjord'],
  finish: ['fjord'],
  reopen: ['fjord'],
  continue: ['--forecast tomorrow.nc'],
  delete: ['fjord-rehearsal-1'],
  user: ['add kari --role operator'],
  'user list': [''],
  'user add': ['kari --role operator'],
  'user role': ['kari admin'],
  'user password': ['kari'],
  'user remove': ['kari'],
};

/** Ends the help of every command under `parent` with its examples. */
export function addExamples(parent: Command, path: string[] = []): void {
  for (const command of parent.commands) {
    const name = [...path, command.name()].join(' ');
    const lines = EXAMPLES[name]?.map((rest) => `  halocline ${name} ${rest}`.trimEnd());
    if (lines)
      command.addHelpText('after', ['', lines.length > 1 ? 'Examples:' : 'Example:', ...lines].join('\n'));
    addExamples(command, [...path, command.name()]);
  }
}
