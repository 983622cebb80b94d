// The samples of each subtitle format, as cues.
import { ByteReader } from '../../containers/bytes.js';
import { box } from '../../containers/mp4/box-writer.js';
import { Box } from '../../containers/mp4/boxes.js';
import { escapeAroundStyles, escapeText, type CueContent } from './cue-text.js';

/** No subtitle is this long, and it bounds the work on one that is. */
const MAX_BYTES = 8192;
/** Those before the text in a Matroska block of ASS: order, layer, style, name, three margins and effect. */
const ASS_FIELDS = 8;

function decode(bytes: Uint8Array | undefined): string {
  const isUtf16 = bytes?.[0] === 0xfe && bytes[1] === 0xff;
  const text = new TextDecoder(isUtf16 ? 'utf-16be' : 'utf-8').decode(bytes?.subarray(0, MAX_BYTES));
  return text.replaceAll('\0', '').replace(/\r\n?/g, '\n');
}

/** SRT has HTML's simplest tags, and often borrows overrides from ASS. */
const srt = (data: Uint8Array) => [
  { text: escapeAroundStyles(decode(data).replace(/<\/?font\b[^<>]*>|\{\\[^{}]*\}/gi, '')) },
];

/** Keeps italics, bold and underlining, and leaves out other overrides and drawings. */
function ass(data: Uint8Array): CueContent[] {
  const styles = new Set<string>();
  let isDrawing = false;
  const override = (block: string) => {
    for (const [, name, value] of block.matchAll(/\\([biupr])(\d*)(?=[\\}])/g)) {
      if (name === 'r') styles.clear();
      else if (name === 'p') isDrawing = +value > 0;
      else styles[+value ? 'add' : 'delete'](name);
    }
    return '';
  };
  const styled = (part: string) => {
    const text = isDrawing
      ? ''
      : escapeText(part).replaceAll('\\N', '\n').replaceAll('\\n', ' ').replaceAll('\\h', '\u00a0');
    return text && [...styles].reduce((inner, tag) => `<${tag}>${inner}</${tag}>`, text);
  };
  const parts = decode(data)
    .split(',')
    .slice(ASS_FIELDS)
    .join()
    .split(/(\{[^{}]*\})/);
  return [{ text: parts.map((part, i) => (i % 2 ? override(part) : styled(part))).join('') }];
}

/** Reads the settings of a WebVTT cue. Those that a `VTTCue` would refuse are left out. */
function vttSettings(list: string): CueContent['settings'] {
  const settings: CueContent['settings'] = {};
  for (const [, name, value] of list.matchAll(/([a-z]+):([^\s,]+)/g)) {
    const number = parseFloat(value);
    const isPercentage = value.endsWith('%') && number >= 0 && number <= 100;
    if (name === 'line' && (isPercentage || /^-?\d{1,3}$/.test(value))) {
      Object.assign(settings, { line: number, snapToLines: !isPercentage });
    } else if ((name === 'position' || name === 'size') && isPercentage) settings[name] = number;
    else if (name === 'align' && /^(start|center|end|left|right)$/.test(value)) settings.align = value as AlignSetting;
    else if (name === 'vertical' && (value === 'rl' || value === 'lr')) settings.vertical = value;
  }
  return settings;
}

/** A line for the identifier and one for the settings come before the text. */
function webmVtt(data: Uint8Array): CueContent[] {
  const [, settings = '', ...lines] = decode(data).split('\n');
  return [{ text: lines.join('\n'), settings: vttSettings(settings) }];
}

const wvtt = (data: Uint8Array) =>
  [...new Box(box('wvtt', data)).all('vttc')].map((cue) => ({
    text: decode(cue.find('payl')?.payload),
    settings: vttSettings(decode(cue.find('sttg')?.payload)),
  }));

const FACES = ['b', 'i', 'u'];
const STYLE_RECORD_BYTES = 12;

/** The text has its length before it. A styl box after it gives faces to spans of its characters. */
function tx3g(data: Uint8Array): CueContent[] {
  const reader = new ByteReader(data, 'A subtitle');
  const characters = [...decode(reader.take(reader.uint(2)))];
  const records = new Box(box('tx3g', reader.take())).find('styl')?.reader().skip(2);
  let text = '';
  let at = 0;
  const takeUntil = (end: number) => escapeText(characters.slice(at, (at = Math.max(at, end))).join(''));
  while (records && records.remaining >= STYLE_RECORD_BYTES) {
    const [start, end, , flags] = [2, 2, 2, 1, 5].map((size) => records.uint(size));
    text += takeUntil(start);
    const tags = FACES.filter((_, bit) => flags & (1 << bit));
    text += tags.reduce((inner, tag) => inner && `<${tag}>${inner}</${tag}>`, takeUntil(end));
  }
  return [{ text: text + takeUntil(Infinity) }];
}

/** Reads a sample. It throws a `VvcError` if that is damaged. */
export type SubtitleReader = (data: Uint8Array) => CueContent[];

/** By Matroska's codec id or MP4's sample entry. */
export const SUBTITLE_READERS = new Map<string, SubtitleReader>([
  ['S_TEXT/UTF8', srt],
  ['S_TEXT/ASCII', srt],
  ['S_TEXT/ASS', ass],
  ['S_TEXT/SSA', ass],
  ['S_ASS', ass],
  ['S_SSA', ass],
  ['S_TEXT/WEBVTT', (data) => [{ text: decode(data) }]],
  ['D_WEBVTT/SUBTITLES', webmVtt],
  ['D_WEBVTT/CAPTIONS', webmVtt],
  ['wvtt', wvtt],
  ['tx3g', tx3g],
  ['text', tx3g],
]);
