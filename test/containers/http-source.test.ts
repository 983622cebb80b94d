import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { httpSource } from '../../src/containers/sources/http.js';
import { digest, typedError } from './support/demux.js';

const body = Uint8Array.from({ length: 1_000_000 }, (_, i) => (i * i) >> 7);
let requests: string[];
/** What goes wrong with the next requests. */
let mishaps: (number | 'drop' | 'cut' | 'stall')[];
const QUICK = { firstDelay: 1, retries: 3, retriesAtFirst: 2, stallTimeout: 60_000 };

/** The path says how the server behaves. */
const server = createServer(({ url, method, headers }, response) => {
  requests.push(`${method} ${headers.range ?? ''}`);
  if (url === '/missing' || (method === 'HEAD' && url === '/hidden-no-head')) return void response.writeHead(404).end();
  if (url === '/broken')
    return void response.writeHead(200, { 'content-length': 100 }).write('x', () => response.destroy());
  const mishap = mishaps.shift();
  if (typeof mishap === 'number' && mishap) return void response.writeHead(mishap).end();
  if (mishap === 'drop') return void response.destroy();
  const [asked, last] =
    /(\d+)-(\d*)/
      .exec(headers.range ?? '')
      ?.slice(1)
      .map((text) => (text ? Number(text) : Infinity)) ?? [];
  // A cache answers from the start of one of its blocks.
  const start = url === '/early' && asked < body.length ? asked - (asked % 65_536) : asked;
  if (start === undefined || url === '/ignored')
    return void response.writeHead(200, { 'content-length': body.length }).end(body);
  if (start >= body.length) return void response.writeHead(416).end();
  const part = body.subarray(start, url!.endsWith('capped') ? Math.min(last + 1, start + 100_000) : last + 1);
  const range = `bytes ${start}-${start + part.length - 1}/${body.length}`;
  if (mishap) {
    response.writeHead(206, { 'content-range': range, 'content-length': part.length });
    return void response.write(part.subarray(0, 1000), () => mishap === 'cut' && response.socket!.end());
  }
  response.writeHead(206, url!.startsWith('/hidden') ? {} : { 'content-range': range }).end(part);
});
const urlOf = (path: string) => `http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`;

beforeAll(async () => void (await once(server.listen(0, '127.0.0.1'), 'listening')));
beforeEach(() => void ([requests, mishaps] = [[], []]));
afterAll(() => void server.close().closeAllConnections());

async function readAll(chunks: AsyncIterable<Uint8Array>) {
  const parts = [];
  for await (const chunk of chunks) parts.push(chunk);
  return digest(...parts);
}

test.each(['/ranges', '/ignored', '/capped', '/hidden', '/hidden-no-head', '/hidden-capped', '/early'])(
  '%s gives the bytes from any position',
  async (path) => {
    const source = httpSource(urlOf(path));
    for (const position of [700_001, 0, body.length - 256 * 1024, body.length + 5]) {
      expect(await readAll(source.read(position))).toBe(digest(body.subarray(position)));
    }
    expect(await source.size()).toBe(body.length);
  },
);

test('a size that another origin hides is found without HEAD, which may be refused or compressed', async () => {
  expect(await httpSource(urlOf('/hidden')).size()).toBe(body.length);
  expect(requests.filter((request) => !request.startsWith('GET'))).toEqual([]);
});

test('a reader that only takes a look costs one small range', async () => {
  for await (const chunk of httpSource(urlOf('/ranges')).read(10)) if (chunk) break;
  expect(requests).toEqual(['GET bytes=10-262153']);
});

test('after an abort no request is made', async () => {
  const controller = new AbortController();
  const chunks = httpSource(urlOf('/ranges'), { signal: controller.signal }).read(0);
  await chunks[Symbol.asyncIterator]().next();
  controller.abort();
  await expect(readAll(chunks)).rejects.toMatchObject({ name: 'AbortError' });
  expect(requests).toHaveLength(1);
});

test.each([
  ['/missing', /answered 404/],
  ['/broken', /network failed/],
])('%s is a typed error', async (path, message) => {
  await expect(readAll(httpSource(urlOf(path), {}, QUICK).read(0))).rejects.toMatchObject(
    typedError('load-failed', message),
  );
});

test('failed and cut requests are tried again from the byte reached', async () => {
  mishaps = [503, 'drop', 'cut', 429, 'cut', 500, 'drop'];
  expect(await readAll(httpSource(urlOf('/ranges'), {}, QUICK).read(0))).toBe(digest(body));
  expect(requests.slice(0, 8).map((request) => Number(/=(\d+)/.exec(request)![1]))).toEqual([
    0, 0, 0, 1000, 1000, 2000, 2000, 2000,
  ]);
});

test('a transfer that falls silent is given up, and tried again', async () => {
  mishaps = ['stall'];
  const policy = { ...QUICK, retries: 50, retriesAtFirst: 50, stallTimeout: 300 };
  expect(await readAll(httpSource(urlOf('/ranges'), {}, policy).read(0))).toBe(digest(body));
});

test.each([
  [[404], 1],
  [[503, 503, 503], 3],
  [[0, 503, 503, 503, 503], 5],
])('after the answers %j it gives up', async (answers, count) => {
  mishaps = [...answers];
  const error = typedError('load-failed', new RegExp(`answered ${answers.at(-1)}`));
  await expect(readAll(httpSource(urlOf('/ranges'), {}, QUICK).read(0))).rejects.toMatchObject(error);
  expect(requests).toHaveLength(count);
});

test('an abort ends the wait for the next try', async () => {
  mishaps = [503];
  const source = httpSource(urlOf('/ranges'), { signal: AbortSignal.timeout(200) }, { ...QUICK, firstDelay: 1e9 });
  await expect(readAll(source.read(0))).rejects.toMatchObject({ name: 'TimeoutError' });
});
