import { expect, it } from 'vitest';
import { Event } from '#proto/events';
import { fjord } from '#test/campaigns';
import { AnnouncedEvents } from './announced-events.js';
import { CampaignFollower } from './campaign-follower.js';

const definition = (description) => ({
  $case: 'definition',
  definition: { document: JSON.stringify(fjord({ description })), files: {} },
});
const encode = (event) => Event.encode(event).finish();

function setUp() {
  const [journal, built, reads, announced] = [[], [], [], new AnnouncedEvents()];
  const control = {
    isUp: true,
    getDefinition: async () => ({ event: journal.findLast(({ body }) => body?.$case === 'definition') }),
    async *readEvents({ after }) {
      if (!control.isUp) throw new Error('Control is down.');
      reads.push(after);
      yield { page: journal.slice(after).map(encode) };
      control.whileReading?.();
    },
  };
  const follower = new CampaignFollower('fjord', control, announced, ({ settings }) => {
    const seen = [settings.description];
    built.push(seen);
    return {
      resume: async () => 0,
      redefine: (next) => void seen.push(next.settings.description),
      apply: ({ seq }) => seen.push(seq),
      close: () => void seen.push('closed'),
    };
  });
  const append = (body) => journal.push(Event.fromPartial({ seq: journal.length + 1, body }));
  const announce = (head) => {
    announced.hear({ campaign: 'fjord', head, events: [encode(journal[head - 1])] });
    return follower.reach(head);
  };
  return { control, follower, built, reads, append, announce };
}

it('fills gaps, skips repeats, and takes up new settings in place', async () => {
  const { built, reads, append, announce } = setUp();
  await announce(append(definition('old')));
  await announce(append());
  await announce(2);
  expect(reads).toEqual([0]);
  append();
  await announce(append());
  await announce(append(definition('new')));
  expect(built).toEqual([['old', 1, 2, 3, 4, 'new', 5]]);
  expect(reads).toEqual([0, 2, 4]);
});

it('reads nothing that was announced out of order, or while it was reading', async () => {
  const { control, built, reads, append, announce } = setUp();
  let during;
  control.whileReading = () => (during = announce(append()));
  await announce(append(definition('only')));
  await during;
  await Promise.all([append(), append()].reverse().map(announce));
  expect(built).toEqual([['only', 1, 2, 3, 4]]);
  expect(reads).toEqual([0]);
});

it('reads again after a read that failed', async () => {
  const { control, follower, append, announce } = setUp();
  await announce(append(definition('only')));
  control.isUp = false;
  await expect(follower.reach(append())).rejects.toThrow('Control is down.');
  control.isUp = true;
  await follower.reach(2);
  expect(follower.seq).toBe(2);
});
