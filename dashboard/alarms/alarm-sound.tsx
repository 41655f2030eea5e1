import { Volume2, VolumeX } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { create } from 'zustand';
import { useLive } from '../live/store';
import { usePreferences } from '../session/preferences';

/** Notes in hertz, and the milliseconds after which they are repeated. */
const CALLS = {
  critical: { notes: [988, 740, 988, 740], every: 4000 },
  lost: { notes: [523, 392, 262], every: 10_000 },
  warning: { notes: [660, 660], every: 20_000 },
};
const CHIME = [784, 1047];

/** A browser makes no sound until the user has touched the page. */
const useAudio = create<{ audio?: AudioContext }>(() => ({}));
for (const gesture of ['click', 'keyup'])
  addEventListener(gesture, () => useAudio.setState(({ audio }) => ({ audio: audio ?? new AudioContext() })));

function play(audio: AudioContext, notes: number[]): void {
  void audio.resume();
  notes.forEach((frequency, k) => {
    const start = audio.currentTime + 0.2 * k;
    const [tone, volume] = [new OscillatorNode(audio, { frequency, type: 'triangle' }), new GainNode(audio)];
    volume.gain.setValueAtTime(0.4, start).exponentialRampToValueAtTime(0.01, start + 0.19);
    tone.connect(volume).connect(audio.destination);
    tone.start(start);
    tone.stop(start + 0.19);
  });
}

/** Sounds until alarms are acknowledged or the server is back, and chimes once when a vehicle has a proposal. */
export function AlarmSound(): null {
  const isWanted = usePreferences(({ sound }) => sound);
  const audio = useAudio((state) => (isWanted ? state.audio : undefined));
  const call = useLive(({ live, connection }) => {
    const waiting = live?.alarms.filter(({ acknowledged, clearedAt }) => !acknowledged && !clearedAt) ?? [];
    if (connection === 'lost') return CALLS.lost;
    if (waiting.some(({ severity }) => severity === 'critical')) return CALLS.critical;
    return waiting.length > 0 ? CALLS.warning : undefined;
  });
  useEffect(() => {
    if (!audio || !call) return;
    play(audio, call.notes);
    const timer = setInterval(() => play(audio, call.notes), call.every);
    return () => clearInterval(timer);
  }, [audio, call]);

  useEffect(
    () =>
      useLive.subscribe(({ live }, before) => {
        const isNew = live?.vehicles.some(
          ({ command }, k) =>
            command?.stage === 'proposed' && before.live?.vehicles.at(k)?.command?.stage !== 'proposed',
        );
        if (audio && isNew) play(audio, CHIME);
      }),
    [audio],
  );
  return null;
}

export function SoundSwitch(): ReactNode {
  const isWanted = usePreferences(({ sound }) => sound);
  const isAllowed = useAudio(({ audio }) => audio !== undefined);
  const isOn = isWanted && isAllowed;
  return (
    <button
      className={`quiet sound ${isOn ? 'icon' : 'toned warning'}`}
      aria-label={isOn ? 'Mute alarms' : 'Sound off: turn it on'}
      onClick={() => usePreferences.setState({ sound: !isOn })}
    >
      {isOn ? (
        <Volume2 />
      ) : (
        <>
          <VolumeX /> <span>Sound off</span>
        </>
      )}
    </button>
  );
}
