import { audioFormatName } from '../containers/audio/track.js';
import type { AudioTrack } from '../containers/types.js';
import type { Warning } from '../warnings.js';

export type SoundWorkerName = 'ac3' | 'mpeg' | 'pcm' | 'vorbis' | 'webcodecs';

const WORKERS = new Map<string, SoundWorkerName>([
  ['ac-3', 'ac3'],
  ['ec-3', 'ac3'],
  ['mp2', 'mpeg'],
  ['mp3', 'mpeg'],
  ['pcm', 'pcm'],
  ['vorbis', 'vorbis'],
]);

/** The worker that decodes a format, if one does. WebCodecs takes some AAC and FLAC that the same browser's MSE fails on. */
export const workerFor = (codec: string): SoundWorkerName | undefined =>
  WORKERS.get(codec) ??
  (/^(flac|mp4a\.40\.([1245]|29))$/.test(codec) && globalThis.AudioDecoder ? 'webcodecs' : undefined);

/** Safari knows these only by the names of their sample entries, and other browsers have known only the others. */
const SPELLINGS = [
  ['opus', 'Opus'],
  ['flac', 'fLaC'],
];
const answers = new Map<string, string | undefined>();

/** A sound codec as the browser's MSE spells it, if that takes it in MP4. */
function takenAs(codec: string): string | undefined {
  const Source: typeof MediaSource | undefined =
    globalThis.MediaSource ?? Reflect.get(globalThis, 'ManagedMediaSource');
  const spellings = [codec, ...(SPELLINGS.find(([lower]) => lower === codec.toLowerCase()) ?? [])];
  if (!answers.has(codec))
    answers.set(
      codec,
      spellings.find((each) => Source?.isTypeSupported(`audio/mp4; codecs="${each}"`)),
    );
  return answers.get(codec);
}

export const browserTakes = (codec: string): boolean => takenAs(codec) !== undefined;

/** What to call a codec in a MIME type for the browser. */
export const spelledForBrowser = (codec: string): string => takenAs(codec) ?? codec;

/** The MIME type for a track's sound alone. */
export const soundTypeOf = ({ codec }: AudioTrack): string => `audio/mp4; codecs="${spelledForBrowser(codec)}"`;

/** Whether the samples of a track go to the browser as they are. */
export const isPassedOn = ({ codec, sampleEntry }: AudioTrack): boolean =>
  sampleEntry.length > 0 && browserTakes(codec);

export const canPlayAudio = (codec: string): boolean => !!workerFor(codec) || browserTakes(codec);

/** Every format that some browser's MSE, or one of our workers, is known to take from MP4. */
const KNOWN_CODECS = [
  ...WORKERS.keys(),
  ...[1, 2, 4, 5, 23, 29, 39, 42].map((objectType) => `mp4a.40.${objectType}`),
  ...'flac opus alac ac-4 dtsc dtse dtsx mha1 mhm1 iamf'.split(' '),
];

/** `canPlayAudio` as a list, for a worker, which has no MSE to ask. */
export const playableAudio = (): string[] => KNOWN_CODECS.filter(canPlayAudio);

/** The codec that the browser gets for one that a manifest names. What is no sound format stays as it is. */
export const playedCodecOf = (codec: string): string =>
  (audioFormatName(codec) && (takenAs(codec) ?? takenAs('flac'))) || codec;

export function unplayableSound(codec: string, reason = 'this browser cannot play'): Warning {
  const name = audioFormatName(codec) ?? codec;
  const format = name === 'AAC' ? `AAC (${codec})` : name;
  return { code: 'unplayable-track', message: `A sound track is left out: it is in ${format}, which ${reason}.` };
}
