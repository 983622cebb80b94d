const NPT = /^(?:(?:(\d+):)?([0-5]\d):([0-5]\d(?:\.\d*)?)|(\d+(?:\.\d*)?))$/;

function seconds(text: string): number {
  const match = NPT.exec(text);
  if (!match) return NaN;
  const [, hours = 0, minutes = 0, rest = 0, plain = 0] = match;
  return 3600 * +hours + 60 * +minutes + +rest + +plain;
}

/** The span that a URL asks for with a media fragment, such as `#t=5,1:02:03`. The last valid one counts. */
export function timeFragmentOf(url: string): { start: number; end: number } | undefined {
  const spans = new URLSearchParams(url.split('#')[1]).getAll('t').map((value) => {
    const [start, end, ...extra] = value.replace(/^npt:/, '').split(',');
    const isValid = !extra.length && (start || end);
    return { start: !isValid ? NaN : start ? seconds(start) : 0, end: end === undefined ? Infinity : seconds(end) };
  });
  return spans.findLast(({ start, end }) => start < end);
}

/** Starts an element at the time that its URL asks for, and pauses it once at the end, unless a seek has passed that. */
export function followTimeFragment(video: HTMLVideoElement, url: string, signal: AbortSignal): void {
  const span = timeFragmentOf(url);
  if (!span) return;
  // Before there is metadata, this sets where playback is to start.
  if (!video.currentTime) video.currentTime = span.start;
  let { end } = span;
  const check = ({ type }: Event) => {
    if (video.currentTime < end) return;
    end = Infinity;
    if (type === 'timeupdate') video.pause();
  };
  for (const type of ['seeking', 'timeupdate']) video.addEventListener(type, check, { signal });
}
