// As much of a DASH manifest as it takes to find the segments of its video.
import { checkLimit, LIMITS } from '../../limits.js';
import { parseRange, resolveUrl, type Resource } from './resource.js';

/** A SegmentTimeline, in seconds on the media's clock. */
export interface SegmentTimeline {
  periodStart: number;
  start: number;
  end(): number;
  /** Moves the start of the first segment in the document, and no other time. */
  startAt(time: number): void;
}

/** A video Representation. */
export interface Representation {
  element: Element;
  id: string;
  /** Empty if the manifest does not say. */
  codecs: string;
  isProtected: boolean;
  /** The schemeIdUri of each ContentProtection. */
  protectionSchemes: string[];
  /** Each is 0 if the manifest does not say. */
  size: { width: number; height: number; frameRate: number };
  init?: Resource;
  timeline?: SegmentTimeline;
  /** In seconds, where all segments are said to be equally long. Else NaN. */
  segmentDuration: number;
  /** The segment index of a Representation that is one file. */
  index?: Resource;
  /** The media segments that the manifest lists or counts. A file with a segment index is one. */
  segments(): Resource[];
  /** For segments that are only known by their numbers, the URL before a given one. */
  urlBefore(url: string): string | undefined;
}

const SECONDS_IN = [365 * 86_400, 30 * 86_400, 86_400, 3600, 60, 1];
const IDENTIFIER = /\$(\w*?)(?:%0(\d{1,2})d)?\$/g;

const childrenOf = (parent: Element | undefined, name: string) =>
  (Array.from(parent?.childNodes ?? []) as Element[]).filter(({ localName }) => localName === name);

/** The first value that some elements give an attribute, innermost first. */
const inherited = (elements: readonly (Element | undefined)[], name: string) =>
  elements.map((element) => element?.getAttribute(name)).find(Boolean) ?? undefined;

/** Reads an ISO 8601 duration. */
function secondsOf(text: string | undefined): number {
  const parts = /^P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$/.exec(text ?? '');
  return parts ? SECONDS_IN.reduce((sum, seconds, i) => sum + seconds * Number(parts[i + 1] ?? 0), 0) : NaN;
}

/** The duration that an MPD element gives, in seconds. */
export const durationOf = (mpd: Element): number => secondsOf(inherited([mpd], 'mediaPresentationDuration'));

function fill(template: string, values: Record<string, string | number | bigint>): string {
  return template.replace(IDENTIFIER, (whole, name: string, width = '0') =>
    name ? `${values[name] ?? whole}`.padStart(Number(width), '0') : '$',
  );
}

/** The start of each segment of a SegmentTimeline. Those of a live stream can be too large for a number. */
function timesOf(timeline: Element, ticks: number): bigint[] {
  const integer = (text: string | null | undefined) => (/^\s*\d+\s*$/.test(text ?? '') ? BigInt(text!) : undefined);
  const times: bigint[] = [];
  let time = 0n;
  childrenOf(timeline, 'S').forEach((entry, i, entries) => {
    time = integer(entry.getAttribute('t')) ?? time;
    const duration = integer(entry.getAttribute('d')) ?? 0n;
    const repeats = Number(entry.getAttribute('r'));
    const until = Number(integer(entries[i + 1]?.getAttribute('t')) ?? Number(times[0] ?? time) + ticks);
    const count = repeats >= 0 ? repeats + 1 : Math.ceil((until - Number(time)) / Number(duration)) || 0;
    checkLimit('The number of segments', times.length + count, LIMITS.segments);
    for (let left = count; left > 0; left--, time += duration) times.push(time);
  });
  return times;
}

/** `templates` are those that apply to the timeline, innermost first. */
function readTimeline(timeline: Element, templates: Element[]): SegmentTimeline {
  const timescale = Number(inherited(templates, 'timescale') ?? 1);
  const entries = childrenOf(timeline, 'S');
  const field = (entry: Element | undefined, name: string) => Number(entry?.getAttribute(name));
  const [first] = entries;
  return {
    periodStart: Number(inherited(templates, 'presentationTimeOffset') ?? 0) / timescale,
    start: field(first, 't') / timescale,
    end: () => (Number(timesOf(timeline, 0).at(-1)) + field(entries.at(-1), 'd')) / timescale,
    startAt(time) {
      // The time is then part of the segment's URL.
      if (inherited(templates, 'media')?.includes('$Time')) return;
      const [start, duration, repeats] = ['t', 'd', 'r'].map((name) => field(first, name));
      if (repeats) {
        const others = timeline.insertBefore(first.cloneNode(), first.nextSibling) as Element;
        others.setAttribute('t', `${start + duration}`);
        others.setAttribute('r', `${Math.max(repeats - 1, -1)}`);
        first.removeAttribute('r');
      }
      const ticks = Math.round(time * timescale);
      first.setAttribute('t', `${ticks}`);
      first.setAttribute('d', `${start + duration - ticks}`);
    },
  };
}

/** `levels` are the Representation, its AdaptationSet, its Period and the MPD. */
function readRepresentation(levels: Element[], url: string): Representation {
  const [element, , period, mpd] = levels;
  const everyNamed = (name: string, parents = levels) => parents.flatMap((parent) => childrenOf(parent, name));
  const base = levels.reduceRight(
    (outer, level) => resolveUrl(childrenOf(level, 'BaseURL')[0]?.textContent?.trim() ?? '', outer),
    url,
  );
  const id = element.getAttribute('id') ?? '';
  const values = { RepresentationID: id, Bandwidth: element.getAttribute('bandwidth') ?? '' };
  const [templates, lists, bases] = ['SegmentTemplate', 'SegmentList', 'SegmentBase'].map((name) => everyNamed(name));
  const resource = (source: Element, urlName: string, rangeName: string) => ({
    url: resolveUrl(source.getAttribute(urlName) ?? '', base),
    range: parseRange(source.getAttribute(rangeName)),
  });
  const fromTemplate = (template: string, more = {}) => resolveUrl(fill(template, { ...values, ...more }), base);

  const [initTemplate, media] = ['initialization', 'media'].map((name) => inherited(templates, name));
  const [initialization] = everyNamed('Initialization', [...templates, ...lists, ...bases]);
  const indexRange = parseRange(inherited(bases, 'indexRange'));
  const [timeline] = everyNamed('SegmentTimeline', templates);
  const startNumber = Number(inherited(templates, 'startNumber') ?? 1);

  function segments(): Resource[] {
    if (lists.length) return everyNamed('SegmentURL', lists).map((entry) => resource(entry, 'media', 'mediaRange'));
    if (!media) return [{ url: base }];
    const untilEnd = durationOf(mpd) - (secondsOf(inherited([period], 'start')) || 0);
    const ticks =
      (secondsOf(inherited([period], 'duration')) || untilEnd) * Number(inherited(templates, 'timescale') ?? 1);
    const count = Math.ceil(ticks / Number(inherited(templates, 'duration')) - 1e-3) || 0;
    if (!timeline) checkLimit('The number of segments', count, LIMITS.segments);
    const times = timeline ? timesOf(timeline, ticks) : Array.from({ length: count }, () => 0);
    return times.map((time, i) => ({ url: fromTemplate(media, { Number: startNumber + i, Time: time }) }));
  }

  function urlBefore(later: string): string | undefined {
    if (!media || timeline) return undefined;
    const numbers = (later.match(/\d+/g) ?? []).map(Number);
    const number = numbers.find((each) => later.startsWith(fromTemplate(media, { Number: each }))) ?? NaN;
    return number > startNumber ? fromTemplate(media, { Number: number - 1 }) : undefined;
  }

  const [width, height] = ['width', 'height'].map((name) => Number(inherited(levels, name)) || 0);
  const [frames, seconds = 1] = (inherited(levels, 'frameRate') ?? '').split('/').map(Number);
  return {
    element,
    id,
    codecs: inherited(levels, 'codecs') ?? '',
    size: { width, height, frameRate: frames / seconds || 0 },
    isProtected: everyNamed('ContentProtection').length > 0,
    protectionSchemes: everyNamed('ContentProtection').map((each) => each.getAttribute('schemeIdUri') ?? ''),
    init: initTemplate
      ? { url: fromTemplate(initTemplate) }
      : initialization && resource(initialization, 'sourceURL', 'range'),
    timeline: timeline && readTimeline(timeline, templates),
    segmentDuration:
      Number(inherited([...templates, ...lists], 'duration')) /
      Number(inherited([...templates, ...lists], 'timescale') ?? 1),
    index: indexRange && { url: base, range: indexRange },
    segments,
    urlBefore,
  };
}

/** The video Representations of each Period. Empty for a document that is not an MPD. */
export function videoRepresentations({ documentElement: mpd }: Document, url: string): Representation[][] {
  const isVideo = (levels: Element[]) =>
    /^video/.test(inherited(levels, 'mimeType') ?? inherited(levels, 'contentType') ?? '');
  return childrenOf(mpd?.localName === 'MPD' ? mpd : undefined, 'Period').map((period) =>
    childrenOf(period, 'AdaptationSet')
      .flatMap((set) => childrenOf(set, 'Representation').map((element) => [element, set, period, mpd]))
      .filter(isVideo)
      .map((levels) => readRepresentation(levels, url)),
  );
}
