import { Volume2, VolumeX } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { create } from 'zustand';
import { useQueue } from '../attention/use-queue';
import { useLive } from '../live/store';
import { usePreferences } from '../session/preferences';
import { useCampaignName } from '../shell/campaign-name';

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

/** Sounds until alarms are acknowledged or the server is back, and chimes once for a proposal or a handover request. */
export function AlarmSound(): null {
  const isWanted = usePreferences(({ sound }) => sound);
  const audio = useAudio((state) => (isWanted ? state.audio : undefined));
  const shown = useCampaignName();
  // A rehearsal sounds only for those who are watching it.
  const items = useQueue().items.filter(({ simulated, campaign }) => !simulated || campaign === shown);
  const active = items.flatMap((item) =>
    item.kind === 'alarm' && !item.alarm.clearedAt ? item.alarm.severity : [],
  );
  const worst = active.includes('critical') ? 'critical' : active.at(0);
  const call = useLive(({ connection }) => connection === 'lost') ? CALLS.lost : worst && CALLS[worst];
  useEffect(() => {
    if (!audio || !call) return;
    play(audio, call.notes);
    const timer = setInterval(() => play(audio, call.notes), call.every);
    return () => clearInterval(timer);
  }, [audio, call]);

  const asking = items.filter(({ kind }) => kind !== 'alarm').length;
  const asked = useRef(asking);
  useEffect(() => {
    if (audio && asking > asked.current) play(audio, CHIME);
    asked.current = asking;
  }, [audio, asking]);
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
