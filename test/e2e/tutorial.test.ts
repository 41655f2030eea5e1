import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '#test/needs';
import { client, finished, halocline, scratch, TOKEN } from '#test/processes';

const tutorial = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8');

it('the tutorial works as it is written', async () => {
  const cwd = scratch();
  for (const [, name, content] of tutorial.matchAll(/`([\w.]+)`:\n\n```\w+\n(.*?)```/gs))
    writeFileSync(join(cwd, name), content);

  for (const [, line] of tutorial.matchAll(/^npx halocline (.*)$/gm)) {
    const env = { HALOCLINE_PORT: '0', HALOCLINE_ADMIN_TOKEN: TOKEN };
    const run = halocline(line.split(' '), { cwd, env });
    if (line.startsWith('up')) {
      const api = client((await run.prints(/Sign in: (http:\/\/[^/]+)/))[1]);
      const used = async () => (await api.get('campaigns/bay/vehicles/auv-1')).budget.used;
      await expect.poll(used).toBeGreaterThan(300);
    } else expect(await finished(run), line).toMatchObject({ code: 0 });
  }
  for (const file of ['study.html', 'readings.nc', 'salinity.tif', 'bay-report.html'])
    expect(statSync(join(cwd, file)).size).toBeGreaterThan(1000);
});
