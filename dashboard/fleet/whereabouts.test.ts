import { expect, it } from 'vitest';
import { at } from '#test/campaigns';
import { whereaboutsOf } from './whereabouts';

/** Last heard at time 0, with 100 m to go north and then 100 m east, at 2 m/s. */
const diving = {
  position: { ...at(0, 0), depth: 0, heading: 10 },
  positionHeldAt: '1970-01-01T00:00:00Z',
  surfacesAfter: 100,
  ahead: [at(0, 100), at(100, 100)],
  speed: 2,
};
const near = ({ lat, lon }) => ({ lat: expect.closeTo(lat, 7), lon: expect.closeTo(lon, 7) });

it('carries a silent, diving vehicle along its plan, at the pace of its clock', () => {
  expect(whereaboutsOf(diving, 1, 1)).toMatchObject({ certainty: 'fixed', place: at(0, 0) });
  const projected = {
    certainty: 'projected',
    place: near(at(50, 100)),
    heading: expect.closeTo(90, 1),
    ahead: [at(100, 100)],
  };
  expect(whereaboutsOf(diving, 75, 1)).toMatchObject({ ...projected, surfacesIn: 25 });
  expect(whereaboutsOf(diving, 7.5, 10)).toMatchObject({ ...projected, surfacesIn: 2.5 });
});

it('goes back to the last report once the vehicle is well overdue', () => {
  expect(whereaboutsOf(diving, 130, 1)).toMatchObject({
    certainty: 'projected',
    place: at(100, 100),
    surfacesIn: -30,
  });
  expect(whereaboutsOf(diving, 141, 1)).toMatchObject({ certainty: 'stale', place: at(0, 0) });
  expect(whereaboutsOf({ ...diving, surfacesAfter: null }, 21, 1).certainty).toBe('stale');
});
