import type { DiveView } from '#lib/api/data-views';
import { isoTime } from '#lib/api/views';
import type { Dive } from '#proto/events';

export function toDiveView({
  platform,
  began,
  reckoned,
  fixed,
  metres,
}: Dive & { platform: string }): DiveView {
  return {
    platform,
    began: isoTime(began),
    fixed: isoTime(fixed),
    jump: metres,
    drift: metres / (reckoned - began),
  };
}
