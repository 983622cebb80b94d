import { build } from 'esbuild';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../../', import.meta.url));

type Body = string | Uint8Array;

/** How to answer the requests that match a pattern. Rules that match the same request add up; later ones win. */
export interface Rule {
  /** In place of the file. */
  body?: Body | ((url: URL) => Body | Promise<Body>);
  /** Changes the bytes on their way out. */
  transform?: (bytes: Buffer) => Body;
  status?: number;
  /** Added to the defaults; null removes one. */
  headers?: Record<string, string | null>;
  delayMs?: number;
  ignoreRange?: boolean;
  bytesPerSecond?: number;
  /** The rule lapses after this many requests. */
  times?: number;
}

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.wasm': 'application/wasm',
  '.m3u8': 'application/vnd.apple.mpegurl',
  '.mpd': 'application/dash+xml',
  '.vtt': 'text/vtt',
};

/** A TypeScript file of the project and all that it imports, as one ES module for a page. */
export async function bundle(entry: string): Promise<string> {
  const result = await build({ entryPoints: [join(ROOT, entry)], bundle: true, format: 'esm', write: false });
  return result.outputFiles[0].text;
}

/** The file behind a URL path. `/media/` is short for `/examples/media/`. */
export function readServed(path: string): Promise<Buffer> {
  return readFile(join(ROOT, decodeURIComponent(path).replace(/^\/media\//, '/examples/media/')));
}

/** Serves the checkout on loopback, with CORS and byte ranges, and misbehaves on request. */
export class TestServer {
  /** Every request so far. */
  readonly requests: { path: string; headers: IncomingMessage['headers'] }[] = [];
  private rules: { pattern: string | RegExp; rule: Rule }[] = [];
  private readonly http = createServer((request, response) => void this.answer(request, response));

  static async start(): Promise<TestServer> {
    const server = new TestServer();
    await new Promise<void>((resolve) => server.http.listen(0, '127.0.0.1', resolve));
    return server;
  }

  url(path = '/'): string {
    return `http://127.0.0.1:${(this.http.address() as AddressInfo).port}${path}`;
  }

  /** Adds a rule for one exact path, or for the paths that match. */
  on(pattern: string | RegExp, rule: Rule): void {
    this.rules.push({ pattern, rule: { ...rule } });
  }

  /** Forgets the rules and the requests. */
  reset(): void {
    this.rules = [];
    this.requests.length = 0;
  }

  close(): Promise<void> {
    this.http.closeAllConnections();
    return new Promise((resolve) => this.http.close(() => resolve()));
  }

  private ruleFor(path: string): Rule {
    const matching = this.rules
      .filter(({ pattern }) => (typeof pattern === 'string' ? pattern === path : pattern.test(path)))
      .map(({ rule }) => rule)
      .filter((rule) => rule.times === undefined || rule.times-- > 0);
    return Object.assign({}, ...matching);
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = new URL(this.url(request.url));
    response.setHeader('access-control-allow-origin', '*');
    response.setHeader('access-control-allow-headers', '*');
    if (request.method === 'OPTIONS') return void response.end();
    this.requests.push({ path: url.pathname, headers: request.headers });
    const rule = this.ruleFor(url.pathname);
    if (rule.delayMs) await sleep(rule.delayMs, undefined, { ref: false });

    let bytes: Buffer;
    try {
      const body = typeof rule.body === 'function' ? await rule.body(url) : rule.body;
      bytes = Buffer.from(body ?? (rule.status ? '' : await readServed(url.pathname)));
    } catch (error) {
      return void response.writeHead(404).end(String(error));
    }
    if (rule.transform) bytes = Buffer.from(rule.transform(bytes));

    let status = rule.status ?? 200;
    const headers: Record<string, string | null> = {
      'content-type': TYPES[extname(url.pathname)] ?? 'application/octet-stream',
      'cache-control': 'no-store',
      'access-control-expose-headers': '*',
      'cross-origin-resource-policy': 'cross-origin',
    };
    // An isolated page refuses a worker whose script lacks this.
    if (url.pathname.endsWith('.js')) headers['cross-origin-embedder-policy'] = 'require-corp';
    const range = /^bytes=(\d*)-(\d*)$/.exec(request.headers.range ?? '');
    if (range && status === 200 && !rule.ignoreRange) {
      const start = range[1] ? Number(range[1]) : Math.max(0, bytes.length - Number(range[2]));
      const end = Math.min(bytes.length, range[1] && range[2] ? Number(range[2]) + 1 : Infinity);
      status = start < end ? 206 : 416;
      headers['content-range'] = `bytes ${start < end ? `${start}-${end - 1}` : '*'}/${bytes.length}`;
      bytes = bytes.subarray(start, end);
    }
    for (const [name, value] of Object.entries({ ...headers, 'content-length': `${bytes.length}`, ...rule.headers })) {
      if (value !== null) response.setHeader(name, value);
    }
    response.writeHead(status);
    for (const tenth = (rule.bytesPerSecond ?? Infinity) / 10; bytes.length > tenth; bytes = bytes.subarray(tenth)) {
      response.write(bytes.subarray(0, tenth));
      await sleep(100);
    }
    response.end(bytes);
  }
}
