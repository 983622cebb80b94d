import { misfit } from '../faults.js';

const WEB_VTT = /^WEBVTT([ \t\n]|$)/;
const SRT_TIME = String.raw`(\d{1,3}):([0-5]\d):([0-5]\d)[,.](\d{3})`;
const SRT_TIMING = new RegExp(String.raw`^(?:\d+[ \t]*\n)?${SRT_TIME} *--> *${SRT_TIME}.*(?:\n|$)`);
/** By their byte order marks. */
const UTF_16: Record<number, string | undefined> = { 0xfffe: 'utf-16le', 0xfeff: 'utf-16be' };

const decode = (bytes: Uint8Array, fatal = false) =>
  new TextDecoder(UTF_16[(bytes[0] << 8) | bytes[1]] ?? 'utf-8', { fatal })
    .decode(bytes)
    .replace(/\r\n?/g, '\n')
    .trimStart();

/** Whether a file that opens with these bytes is WebVTT or SRT. */
export const opensSubtitles = (head: Uint8Array): boolean => [WEB_VTT, SRT_TIMING].some((it) => it.test(decode(head)));

/** Italics, bold and underlining are kept. Fonts and ASS overrides go, and all else stays text. */
const cueText = (text: string) =>
  text
    .replace(/<\/?font\b[^<>]*>|\{\\[^{}]*\}/gi, '')
    .replace(/<\/?[biu]>|[&<>]/gi, (it) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;' })[it] ?? it.toLowerCase())
    .replace(/\n{2,}/g, '\n')
    .trim();

function srtToWebVtt(srt: string): string {
  const cues: { timing: string; text: string }[] = [];
  for (const block of srt.trim().split(/\n\s*\n/)) {
    const match = SRT_TIMING.exec(block);
    if (match) {
      const time = (at: number) => `${match[at].padStart(2, '0')}:${match[at + 1]}:${match[at + 2]}.${match[at + 3]}`;
      cues.push({ timing: `${time(1)} --> ${time(5)}`, text: block.slice(match[0].length) });
    } else if (!cues.length || /^\d+[ \t]*\n.*-->/.test(block)) {
      throw misfit(`The times of subtitle ${cues.length + 1} cannot be read`);
    } else cues.at(-1)!.text += `\n${block}`;
  }
  return `WEBVTT\n${cues.map(({ timing, text }) => `\n${timing}\n${cueText(text)}\n`).join('')}`;
}

/** A WebVTT or SRT file as WebVTT whose times count from the first picture. */
export function toWebVtt(bytes: Uint8Array): Uint8Array {
  let text;
  try {
    text = decode(bytes, true);
  } catch {
    throw misfit('The subtitles are neither UTF-8 nor UTF-16');
  }
  // That header ties the cues to the clock of another stream.
  return new TextEncoder().encode(WEB_VTT.test(text) ? text.replace(/^X-TIMESTAMP-MAP.*\n/m, '') : srtToWebVtt(text));
}
