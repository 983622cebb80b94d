import type { AudioChoice, AudioTrack, DemuxOptions } from '../types.js';

/** The formats that are recognised, by codec string, with their names for people. */
const NAMES: [RegExp, string][] = [
  [/^(mp3|mp4a\.(69|6B|40\.34))$/i, 'MP3'],
  [/^(mp2|mp4a\.40\.3[23])$/, 'MP2'],
  [/^(ac-3|mp4a\.A5)$/i, 'AC-3'],
  [/^(ec-3|mp4a\.A6)$/i, 'E-AC-3'],
  [/^(dts|mp4a\.A[9A-C])/i, 'DTS'],
  [/^(vorbis|mp4a\.DD)$/i, 'Vorbis'],
  [/^mp4a\.(40|6[678])/, 'AAC'],
  [/^opus$/i, 'Opus'],
  [/^flac$/i, 'FLAC'],
  [/^(pcm|[if]pcm)$/, 'PCM'],
  [/^(mlpa|truehd)$/i, 'TrueHD'],
  [/^alac$/i, 'ALAC'],
  [/^ac-4/, 'AC-4'],
  [/^mh[am][12]/, 'MPEG-H'],
  [/^enca$/, 'an encrypted or packed form'],
];

/** The name of a sound format, if the codec string is that of one. */
export const audioFormatName = (codec: string): string | undefined => NAMES.find(([test]) => test.test(codec))?.[1];

/** A track with no MP4 sample entry, unless `more` gives one. A rate or channel count that is absurd gets a usual one. */
export function audioTrack(codec: string, channels = 0, sampleRate = 0, more?: Partial<AudioTrack>): AudioTrack {
  sampleRate = sampleRate >= 1000 && sampleRate < 2 ** 20 ? Math.round(sampleRate) : 48_000;
  channels = channels >= 1 && channels <= 255 ? channels : 2;
  const sampleEntry = new Uint8Array();
  return { kind: 'audio', codec, channels, sampleRate, sampleEntry, timescale: sampleRate, leadIn: 0, ...more };
}

/** Whether two tracks would be written alike. */
export const isSameTrack = (a?: AudioTrack, b?: AudioTrack): boolean =>
  a === b || JSON.stringify(a) === JSON.stringify(b);

/** Remembers the track for each key, so that frames of one format share one object. Keys must be few. */
export function trackCache(): (key: number, describe: () => AudioTrack) => AudioTrack {
  const tracks = new Map<number, AudioTrack>();
  return (key, describe) => tracks.get(key) ?? tracks.set(key, describe()).get(key)!;
}

/** Further sound tracks are passed over. */
export const MAX_AUDIO_TRACKS = 128;

/** A sound track as its container lists it. */
export type ListedAudio = Omit<AudioChoice, 'codec' | 'isPlayable' | 'isChosen'> & { description: AudioTrack };

/** Picks the track that was asked for, else the default one, else the first; always among those that can be played. */
export function chooseAudio<T extends ListedAudio>(
  listed: readonly T[],
  { audioTrackId, canPlayAudio = (codec) => codec !== 'enca' }: DemuxOptions = {},
): { audio?: T; audioChoices?: AudioChoice[] } {
  if (!listed.length) return {};
  const playable = listed.filter(({ description }) => canPlayAudio(description.codec));
  const audio = playable.find(({ id }) => id === audioTrackId) ?? playable.find((it) => it.isDefault) ?? playable[0];
  const audioChoices = listed.map((track) => {
    const { id, label, language, isDefault, description } = track;
    const state = { isPlayable: playable.includes(track), isChosen: track === audio };
    return { id, codec: description.codec, label, language: language === 'und' ? '' : language, isDefault, ...state };
  });
  return { audio, audioChoices };
}
