/** More threads than this gain little on one stream; see docs/performance.md. */
export const MAX_DEFAULT_THREADS = 8;

/** How many pictures one engine should hold at a time to keep its threads busy. Each costs a frame of memory. */
export function slotsFor(threads: number): number {
  return threads === 1 ? 1 : threads + 2;
}

/** Each of these holds its own copy of the reference pictures. In simulation, eight hold nearly twice the frames of four. */
const MAX_DEFAULT_ENGINES = 4;

export function defaultBrowserThreads(): number {
  const cores = navigator.hardwareConcurrency || 1;
  if (globalThis.crossOriginIsolated) return Math.min(cores, MAX_DEFAULT_THREADS);
  // Copying pictures between engines costs time, so one core is left to the page, unless there are only two.
  return Math.min(cores > 2 ? cores - 1 : cores, MAX_DEFAULT_ENGINES);
}
