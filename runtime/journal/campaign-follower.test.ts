import { expect, it } from 'vitest';
import { fjord } from '#test/campaigns';
import { CampaignFollower } from './campaign-follower.js';

const definition = (description) => ({
  $case: 'definition',
  definition: { document: JSON.stringify(fjord({ description })), files: {} },
});

it('fills gaps, skips repeats, and starts over when the settings change', async () => {
  const journal = [];
  const append = (body = { $case: 'note' }) => ({
    head: journal.push({ seq: journal.length + 1, body }),
    events: journal.slice(-1),
  });
  const control = {
    getDefinition: async () => ({ event: journal.findLast(({ body }) => body.$case === 'definition') }),
    readEvents: ({ after }) => journal.slice(after).map((event) => ({ event })),
  };
  const built = [];
  const follower = new CampaignFollower('fjord', control, ({ settings }) => {
    const seen = [settings.description];
    built.push(seen);
    return { apply: ({ seq }) => seen.push(seq), close: () => void seen.push('closed') };
  });

  expect(follower.hear(append(definition('old')))).toBe(false);
  await follower.catchUp();
  const second = append();
  expect([follower.hear(second), follower.hear(second)]).toEqual([true, true]);
  append();
  expect(follower.hear(append())).toBe(false);
  await follower.catchUp();
  expect(follower.hear(append(definition('new')))).toBe(false);
  await follower.catchUp();
  expect(built).toEqual([
    ['old', 1, 2, 3, 4, 'closed'],
    ['new', 1, 2, 3, 4, 5],
  ]);
});
