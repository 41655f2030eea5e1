import { create } from 'zustand';

let skew = 0;

/** Unix seconds by the server's clock, since a laptop's may be minutes out. */
export function serverTime(): number {
  return Date.now() / 1000 + skew;
}

const useTick = create(() => ({ now: serverTime() }));
const tick = (): void => useTick.setState({ now: serverTime() });
setInterval(tick, 1000);

export function setServerTime(seconds: number): void {
  skew = seconds - Date.now() / 1000;
  tick();
}

/** The present, renewed each second. */
export function useClock(): number {
  return useTick(({ now }) => now);
}
