import type { VvcReport } from '../src/pipeline/types.js';
import { outputOf } from '../src/shell/output.js';

const PERIOD_MILLISECONDS = 500;
const PLOT = { width: 240, height: 40, points: 60 };
const SHOWN_EVENTS = 4;
const PANEL_STYLE = `all:initial;display:block;position:fixed;z-index:2147483647;box-sizing:border-box;padding:8px;overflow:auto;
  background:#000c;color:#fff;font:12px/1.4 ui-monospace,monospace;white-space:pre-wrap;overflow-wrap:anywhere`;

const megabytes = (bytes: number) => `${(bytes / 1e6).toFixed(1)} MB`;

function linesOf({ version, threads, isIsolated, drawing, stream, stats, events }: VvcReport): string[] {
  return [
    `vvc-player ${version}`,
    stream
      ? `Stream    ${stream.codec}, ${stream.width}×${stream.height}, ${stream.bitDepth}-bit ${stream.chromaFormat}`
      : 'No VVC picture yet',
    threads && `Threads   ${threads}, ${isIsolated ? 'with' : 'without'} shared memory`,
    drawing &&
      `Drawing   ${drawing.usesGpu ? 'GPU' : 'CPU'}, painted by the ${drawing.painter}${drawing.isHdr ? ', HDR' : ''}`,
    stats && `Frames    ${stats.shownFrames} shown, ${stats.droppedFrames} dropped, ${stats.queueDepth} queued`,
    stats && `Memory    ${megabytes(stats.memoryBytes)}, and ${megabytes(stats.bufferedBytes)} buffered`,
    stats && `Decoding  ${Math.round(stats.decodingSpeed)} pictures a second`,
    ...events
      .slice(-SHOWN_EVENTS)
      .map(({ time, type, message = '' }) => `${Number(time).toFixed(2).padEnd(9)} ${type} ${message}`),
  ].filter((line) => typeof line === 'string');
}

function plot(canvas: HTMLCanvasElement, speeds: number[]): void {
  const context = canvas.getContext('2d')!;
  const [top, step] = [Math.max(...speeds, 1), PLOT.width / PLOT.points];
  context.clearRect(0, 0, PLOT.width, PLOT.height);
  context.fillStyle = '#6cf';
  speeds.forEach((speed, i) => context.fillRect(i * step, PLOT.height, step - 1, (-PLOT.height * speed) / top));
}

/**
 * Lays the report of a `<video>` or `<vvc-video>` over its picture, with a plot of decoding speed and a button that
 * copies the report. Returns the function that takes it off.
 */
export function showStats(
  video: HTMLMediaElement | (HTMLElement & { readonly nativeEl: HTMLMediaElement }),
): () => void {
  const output = outputOf(video);
  const page = video.ownerDocument;
  const panel = page.createElement('div');
  const text = page.createElement('div');
  const canvas = Object.assign(page.createElement('canvas'), { width: PLOT.width, height: PLOT.height });
  const button = Object.assign(page.createElement('button'), { textContent: 'Copy' });
  const speeds: number[] = [];
  Object.assign(panel, { role: 'region', ariaLabel: 'Playback statistics' }).style.cssText = PANEL_STYLE;
  Object.assign(canvas, { role: 'img', ariaLabel: 'Decoding speed in the last 30 seconds' }).style.display = 'block';
  panel.attachShadow({ mode: 'open' }).append(text, canvas, button);
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(JSON.stringify(output.report(), null, 2));
      button.textContent = 'Copied';
    } catch {
      button.textContent = 'The browser refused to copy';
    }
  };

  const follow = () => {
    const { left, top, width, height } = video.getBoundingClientRect();
    Object.assign(panel.style, {
      left: `${left}px`,
      top: `${top}px`,
      maxWidth: `${width}px`,
      maxHeight: `${height}px`,
    });
    panel.style.visibility = width ? 'visible' : 'hidden';
  };
  const update = () => {
    const report = output.report();
    const parent = video.parentElement?.closest('dialog, :fullscreen') ?? page.documentElement;
    if (panel.parentNode !== parent) parent.append(panel);
    text.textContent = linesOf(report).join('\n');
    if (speeds.push(report.stats?.decodingSpeed ?? 0) > PLOT.points) speeds.shift();
    plot(canvas, speeds);
    follow();
  };
  const timer = setInterval(update, PERIOD_MILLISECONDS);
  page.addEventListener('scroll', follow, true);
  update();
  return () => {
    clearInterval(timer);
    page.removeEventListener('scroll', follow, true);
    panel.remove();
  };
}
