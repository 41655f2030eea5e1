import { expect, it } from 'vitest';
import { finished, halocline } from '#test/processes';

const helpOf = async (path) => (await finished(halocline([...path, '--help']))).stdout;
const commandsIn = (help) =>
  [
    ...(help.split('\nCommands:\n').at(1) ?? '').split('\n\n')[0].matchAll(/^ {2}(?!help )([a-z][\w-]*)/gm),
  ].map(([, name]) => name);

it("ends each command's help with an example, which uses only its own options", async () => {
  const waiting = commandsIn(await helpOf([])).map((name) => [name]);
  expect(waiting.length).toBeGreaterThan(20);
  for (const path of waiting) {
    const [help, examples = ''] = (await helpOf(path)).split(/\nExamples?:\n/);
    expect(examples, path.join(' ')).toContain(`  halocline ${path.join(' ')}`);
    const below = commandsIn(help);
    waiting.push(...below.map((name) => [...path, name]));
    if (below.length === 0)
      for (const option of examples.match(/ --?[a-z][\w-]*/g) ?? []) expect(help).toContain(option);
  }
});
