/** Seconds either way within which a real position is matched with the nearest of a simulated track. */
const WINDOW = 10;

/**
 * How far each real sample is from a simulated track that has a point every `step` seconds from `start`: sideways from
 * the nearest point, in depth there, and from where the simulated vehicle is at that very time.
 */
export function trackErrors(samples, track, start, step) {
  const gap = (a, b) => Math.hypot(a.east - b.east, a.north - b.north);
  return samples.map((sample) => {
    const at = Math.min(track.length - 1, Math.max(0, Math.round((sample.time - start) / step)));
    let nearest = at;
    // Of two points that are as near, as when it lies still, the one nearer in time.
    const cost = (k) => gap(track[k], sample) + 0.01 * Math.abs(k - at);
    for (let k = Math.max(0, at - WINDOW / step); k <= Math.min(track.length - 1, at + WINDOW / step); k++)
      if (cost(k) < cost(nearest)) nearest = k;
    return {
      lateral: gap(track[nearest], sample),
      depth: Math.abs(track[nearest].depth - sample.depth),
      timed: gap(track[at], sample),
    };
  });
}

export function shareWithin(errors, metres, depth) {
  return errors.filter((error) => error.lateral <= metres && error.depth <= depth).length / errors.length;
}
