import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import type { MediaFrame, MediaInput, MediaOptions } from '../../src/media/index.js';
import { openMedia } from '../../src/media/node.js';
import { readTestCard } from '../browser/support/test-card.js';
import { baseUrl } from '../decoder/support/decode.js';

export const mediaPath = (path: string) => fileURLToPath(new URL(`../../examples/media/${path}`, import.meta.url));
export const realWorldPath = (path: string) => fileURLToPath(new URL(`../real-world/${path}`, import.meta.url));

/** Opens a file until the end of the test. */
export async function open(source: MediaInput, options?: MediaOptions) {
  const media = await openMedia(source, { baseUrl, threads: 1, ...options });
  onTestFinished(() => media.close());
  return media;
}

/** The number that a frame of the test picture shows. It closes the frame. */
export async function numberOn(given: MediaFrame | Promise<MediaFrame>): Promise<number | null> {
  const frame = await given;
  const { data, width, height } = await frame.toRgba({ width: 320 });
  frame.close();
  return readTestCard(data, width, height).frame;
}

export async function numbersOn(frames: AsyncIterable<MediaFrame>): Promise<(number | null)[]> {
  const numbers = [];
  for await (const frame of frames) numbers.push(await numberOn(frame));
  return numbers;
}

/** Stands in for `fetch` with a server of ranges, and counts what it sends. */
export function rangeServer(bytes: Uint8Array) {
  const sent = { bytes: 0, urls: new Set<string>(), isDown: false };
  async function fetch(url: string, { headers }: RequestInit): Promise<Response> {
    if (sent.isDown) return new Response(null, { status: 403 });
    const [start, last] = new Headers(headers).get('range')!.match(/\d+/g)!.map(Number);
    const body = bytes.slice(start, last + 1 || undefined);
    sent.bytes += body.length;
    sent.urls.add(url);
    const range = `bytes ${start}-${start + body.length - 1}/${bytes.length}`;
    return new Response(body, { status: 206, headers: { 'content-range': range } });
  }
  return { fetch, sent };
}
