// The long form of the fault suite, which also holds each recovery to its time. Run after a build.
import console from 'node:console';
import process from 'node:process';
import { parseArgs } from 'node:util';
import { aftermath } from '../cluster/aftermath.js';
import { LONG, VARIABLES } from '../cluster/faults.js';
import { LiveFleet } from '../cluster/live-fleet.js';
import { Stack } from '../cluster/stack.js';

/** Seconds within which steering must resume. */
const TARGET = 15;

const { values, positionals } = parseArgs({
  options: { rounds: { type: 'string', default: '3' } },
  allowPositionals: true,
});
const faults = Object.entries(LONG).filter(([name]) => name.includes(positionals.join(' ')));
const stack = await Stack.create(VARIABLES);
process.once('SIGINT', () => void stack.close().finally(() => process.exit(130)));
let fleet;
try {
  await stack.up();
  fleet = await LiveFleet.launch(stack);
  const times = {};
  for (let round = 0; round < Number(values.rounds); round++) {
    for (const [name, inflict] of [['no fault', () => fleet.steered(Date.now())], ...faults]) {
      (times[name] ??= []).push(await inflict(fleet));
      console.error(`${name}: ${times[name].at(-1).toFixed(1)} s`);
      await stack.ready();
    }
  }
  const found = await aftermath(fleet);
  const slowest = Object.entries(times).map(([name, all]) => [name, Number(Math.max(...all).toFixed(1))]);
  console.log(JSON.stringify({ slowestResumption: Object.fromEntries(slowest), ...found }, null, 2));
  const faulty = ['lost', 'doubled', 'runTwice', 'setAside', 'crashes'].some((key) => found[key].length > 0);
  if (faulty || found.gaps > 0 || !(found.modelGap < 1e-6) || slowest.some(([, seconds]) => seconds > TARGET))
    process.exitCode = 1;
} catch (error) {
  for (const [name, log] of Object.entries(stack.logs)) console.error(`== ${name}\n${log.slice(-3000)}`);
  throw error;
} finally {
  await fleet?.close();
  await stack.close();
}
