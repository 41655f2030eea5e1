import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { formatFor } from '#lib/fleet/alarms/chat-formats';
import { AlarmChange } from '#proto/events';
import { freePort } from '#runtime/system/ports';
import { recordAlarm } from '#services/control/operations/alarms/alarm-store';
import { postNotice } from '#services/control/operations/alarms/post-notice';
import { fjord } from '#test/campaigns';
import { inProcess } from '#test/control';
import { describeWith } from '#test/describe-with';
import { program } from '#test/needs';
import { afterFile, launch } from '#test/processes';

const TEXT = 'båt_1: @everyone <!channel> <@123> <at>Kari</at> *bold* [here](http://x.test) `a` & \\ ||b||';

/** What each shows of a body, after its documentation. It gives a status for one that it refuses. */
const SERVICES = {
  slack({ text, mrkdwn = true }) {
    if (!text) return 400;
    const shown = text.replace(/<[^>]*>/g, 'MENTION').replace(/\*(.*)\*/, mrkdwn ? 'BOLD' : '$&');
    return shown.replaceAll('&lt;', '<').replaceAll('&gt;', '>').replaceAll('&amp;', '&');
  },
  discord({ content, allowed_mentions: allowed }) {
    if (!content || content.length > 2000) return 400;
    if (allowed?.parse?.length !== 0) return 'MENTION';
    return content.replace(/\\(\W|_)|[*_`|<[]/g, (_, escaped) => escaped ?? 'MARKUP');
  },
  teams({ type, attachments = [] }) {
    const cards = attachments.filter(
      ({ contentType }) => type === 'message' && contentType === 'application/vnd.microsoft.card.adaptive',
    );
    const blocks = cards.flatMap(({ content }) => (content.type === 'AdaptiveCard' ? content.body : []));
    return blocks.map((block) => (block.type === 'RichTextBlock' ? block.inlines[0].text : 'MARKUP')).join();
  },
};

const [shown, script, calls] = [[], [], []];
const server = createServer(async (request, response) => {
  const body = await json(request);
  calls.push({ at: Date.now(), body });
  const outcome = SERVICES[/\w+/.exec(request.url)[0]]?.(body) ?? 404;
  const [status, headers, words] = script.shift() ?? [typeof outcome === 'number' ? outcome : 200];
  if (status === 200) shown.push(outcome);
  response.writeHead(status, headers).end(words);
});
await once(server.listen(0, '127.0.0.1'), 'listening');
afterFile(() => void server.close());
const address = (path) => `http://127.0.0.1:${server.address().port}/${path}`;

it.each(Object.keys(SERVICES))('%s shows the text as it is, and takes a long one', async (format) => {
  for (const text of [TEXT, '*😀'.repeat(3000)])
    expect(await postNotice({ url: address(format), format }, { text, details: {} })).toBeUndefined();
  expect(shown.splice(0)).toEqual([TEXT, `${'*😀'.repeat(450)}…`]);
});

describeWith('ntfy', 'ntfy', () => {
  it('shows the text as it is, with its urgency', async () => {
    const host = `127.0.0.1:${await freePort()}`;
    launch(program('ntfy'), ['serve', '--config', '/dev/null', '--listen-http', host]);
    await expect.poll(async () => (await fetch(`http://${host}/v1/health`)).status).toBe(200);
    const hook = { url: `http://${host}/fjord`, format: 'ntfy' };
    expect(await postNotice(hook, { text: TEXT, urgency: 'critical' })).toBeUndefined();
    expect(await postNotice(hook, { text: '😀'.repeat(3000), urgency: 'warning' })).toBeUndefined();
    const lines = (await (await fetch(`${hook.url}/json?poll=1`)).text()).trim().split('\n');
    expect(lines.map((line) => JSON.parse(line))).toMatchObject([
      { message: TEXT, priority: 5, title: 'Halocline' },
      { message: `${'😀'.repeat(900)}…`, priority: 4 },
    ]);
  });
});

it('knows a service by its host', () => {
  const hosts = [
    'hooks.slack.com',
    'discord.com',
    'a.westeurope.logic.azure.com',
    'ntfy.sh',
    'discord.com.example.org',
  ];
  expect(hosts.map((host) => formatFor(`https://${host}/x`))).toEqual([
    'slack',
    'discord',
    'teams',
    'ntfy',
    'json',
  ]);
});

it('passes over what is refused, waits as long as it is told, and gives a corrected address what was missed', async () => {
  const { api, services } = await inProcess(fjord({ vehicles: [] }));
  const path = 'campaigns/fjord/webhook';
  const raise = (id) =>
    services.journal.write('fjord', (ledger) =>
      recordAlarm(
        ledger,
        'control',
        AlarmChange.create({ id, stage: 'raised', kind: 'command', cause: id, message: id }),
      ),
    );
  expect((await api.post(`${path}/test`)).status).toBe(409);
  await api.request('PUT', path, { url: address('discord') });
  expect((await api.post(`${path}/test`)).body).toEqual({ failure: 'It answered 400.' });
  await raise('first');
  await raise('second');
  await expect.poll(() => api.get(path)).toMatchObject({ format: 'json', refusals: 2, failure: null });

  calls.length = 0;
  script.push([429, { 'retry-after': '7' }], [200], [400, {}, 'bad post to /discord']);
  await api.request('PUT', path, { url: address('discord'), format: 'discord' });
  await raise('third');
  await expect.poll(async () => (await api.get(path)).failure).toBe('It answered 429.');
  await expect.poll(() => shown).toEqual(['fjord: first', 'fjord: third']);
  expect(calls).toHaveLength(4);
  expect(calls[1].at - calls[0].at).toBeGreaterThanOrEqual(7000);
  expect(await api.get(path)).toMatchObject({ refusals: 1, lastRefusal: 'It answered 400 (bad post to …).' });
  expect((await api.post(`${path}/test`)).body).toEqual({ failure: null });
  expect(shown.at(-1)).toMatch(/This is a test, sent by admin/);
});
