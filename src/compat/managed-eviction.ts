// Safari's ManagedSourceBuffer drops media whenever memory is short, and says so only with `bufferedchange`.

/** Calls `evicted` for each span that the browser has taken from a buffer and that is still missing, until `signal` aborts. */
export function onManagedEviction(
  buffer: SourceBuffer,
  evicted: (span: [start: number, end: number]) => void,
  signal: AbortSignal,
): void {
  const isBuffered = (time: number, { buffered } = buffer) =>
    Array.from({ length: buffered.length }).some((_, i) => buffered.start(i) <= time && time < buffered.end(i));
  const listener = ({ removedRanges }: Event & { removedRanges?: TimeRanges }) => {
    for (let i = 0; removedRanges && i < removedRanges.length; i++) {
      const [start, end] = [removedRanges.start(i), removedRanges.end(i)];
      if (!isBuffered((start + end) / 2)) evicted([start, end]);
    }
  };
  buffer.addEventListener('bufferedchange', listener, { signal });
}
