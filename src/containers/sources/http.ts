import { VvcError } from '../../errors.js';
import type { ByteSource } from '../types.js';
import { backOff, DEFAULT_RETRY_POLICY } from './back-off.js';
import { searchSize } from './size-search.js';

/** Ranges start small, for a reader that only takes a look, and double for one that reads on. */
const FIRST_RANGE_SIZE = 256 * 1024;
const MAX_RANGE_SIZE = 4 * 1024 * 1024;
const PARTIAL_CONTENT = 206;
const RANGE_NOT_SATISFIABLE = 416;

/** A timeout, a limit on requests or a fault of the server's may be over by the next try. */
const mayPass = (status: number) => status === 408 || status === 429 || status >= 500;

/** The length of a whole response, unless it was compressed on the way. */
function contentLength({ headers }: Response): number | undefined {
  const length = headers.get('content-length');
  return length && !headers.has('content-encoding') ? Number(length) : undefined;
}

/** What goes with every request, and the function that makes them. */
type HttpInit = RequestInit & { fetch?: (url: string, init: RequestInit) => Promise<Response> };

/** The bytes at a URL, which may have no end. */
export interface HttpSource extends ByteSource {
  /** Whether the server has answered with a range or a length, as it does for a file. */
  readonly isSized: boolean;
  /** While `mayBeLive` holds, a response that has neither is not taken up again when it is cut: the next would not have the same bytes. */
  read(position: number, mayBeLive?: () => boolean): AsyncGenerator<Uint8Array>;
}

/**
 * The bytes at a URL, read by range. A request that fails or is cut is tried again from the byte reached. `init` goes
 * with every request, and its signal stops them all. While `mayStopSoon` holds, ranges stay small.
 */
export function httpSource(
  url: string | URL,
  init: HttpInit = {},
  policy = DEFAULT_RETRY_POLICY,
  mayStopSoon = () => false,
): HttpSource {
  let knownSize: number | undefined;
  /** The length of a whole response. From another origin it may have been compressed without our knowing. */
  let statedSize: number | undefined;
  let search: Promise<number | undefined> | undefined;
  let hasAnswered = false;
  let isSized = false;

  function fetchRange(range: string, signal: AbortSignal): Promise<Response> {
    const headers = new Headers(init.headers);
    headers.set('range', `bytes=${range}`);
    return (init.fetch ?? fetch)(String(url), { ...init, headers, signal });
  }

  /** Notes what a response says of the size, and gives the position of its first byte if it says that. */
  function noteHeaders(response: Response): number | undefined {
    const [, start, total] = /(\d+)-\d+\/(\d+)?/.exec(response.headers.get('content-range') ?? '') ?? [];
    const isRange = response.status === PARTIAL_CONTENT;
    if (isRange && total) knownSize ??= Number(total);
    if (!isRange) statedSize ??= contentLength(response);
    isSized = isRange || statedSize !== undefined;
    // A server that ignores Range sends the file from its first byte.
    return !isRange ? 0 : start ? Number(start) : undefined;
  }

  /** The length of a range, of which no more is loaded than it takes to tell. Undefined if the answer is no range. */
  async function measure(range: string, isShort: boolean): Promise<number | undefined> {
    const request = new AbortController();
    const timer = setTimeout(() => request.abort(), policy.stallTimeout);
    try {
      init.signal?.throwIfAborted();
      const response = await fetchRange(range, request.signal);
      if (response.ok) noteHeaders(response);
      if (response.status !== PARTIAL_CONTENT) return undefined;
      return contentLength(response) ?? (isShort ? (await response.arrayBuffer()).byteLength : FIRST_RANGE_SIZE);
    } catch {
      // The refusal of a range beyond the end may come without the headers of CORS.
      init.signal?.throwIfAborted();
    } finally {
      clearTimeout(timer);
      request.abort();
    }
  }

  /** Another origin may hide Content-Range. HEAD is no help: URLs are signed for GET, and its answer may be compressed. */
  async function sizeByRanges(): Promise<number | undefined> {
    const guess = await measure('0-', false);
    if (knownSize !== undefined || guess === undefined) return knownSize;
    return searchSize(async (position) => (await measure(`${position}-${position + 1}`, true)) ?? 0, guess);
  }

  async function size(): Promise<number | undefined> {
    if (statedSize === undefined) knownSize ??= await (search ??= sizeByRanges());
    return knownSize ?? statedSize;
  }

  /** Yields what one request brings, and returns the response. */
  async function* transfer(position: number, length: number): AsyncGenerator<Uint8Array, Response> {
    const request = new AbortController();
    const abort = () => request.abort();
    const unlessStalled = <T>(step: Promise<T>) => {
      const timer = setTimeout(abort, policy.stallTimeout);
      return step.finally(() => clearTimeout(timer));
    };
    init.signal?.throwIfAborted();
    init.signal?.addEventListener('abort', abort);
    try {
      const response = await unlessStalled(fetchRange(`${position}-${position + length - 1}`, request.signal));
      const reader = response.ok && response.body?.getReader();
      if (!reader) return response;
      hasAnswered = true;
      // A cache may answer from an earlier byte. What starts at a later one is of no use.
      let reached = noteHeaders(response) ?? position;
      if (reached > position) return response;
      for (let next; !(next = await unlessStalled(reader.read())).done; reached += next.value.length) {
        if (reached + next.value.length > position) yield next.value.subarray(Math.max(position - reached, 0));
      }
      if (response.status !== PARTIAL_CONTENT && reached >= statedSize!) knownSize = reached;
      return response;
    } finally {
      init.signal?.removeEventListener('abort', abort);
      abort();
    }
  }

  const nextLength = (length: number) => Math.min(2 * length, mayStopSoon() ? 2 * FIRST_RANGE_SIZE : MAX_RANGE_SIZE);

  async function* read(position: number, mayBeLive?: () => boolean): AsyncGenerator<Uint8Array> {
    let length = FIRST_RANGE_SIZE;
    for (let failures = 0; position < (knownSize ?? Infinity); length = nextLength(length)) {
      const start = position;
      const chunks = transfer(position, length);
      let status: number | undefined;
      let cause: unknown;
      try {
        let next;
        for (; !(next = await chunks.next()).done; position += next.value.length) yield next.value;
        ({ status } = next.value);
      } catch (error) {
        init.signal?.throwIfAborted();
        cause = error;
      } finally {
        await chunks.return(undefined as never);
      }

      if (status === RANGE_NOT_SATISFIABLE) return;
      if (position > start) failures = 0;
      const isSuccess = status !== undefined && status < 300;
      if (isSuccess) {
        const hasMore = status === PARTIAL_CONTENT && position - start === length;
        const end = (status === PARTIAL_CONTENT ? await size() : statedSize) ?? (hasMore ? Infinity : position);
        if (position >= end) return;
        if (position > start) continue;
      }
      const isFinal =
        (mayBeLive?.() && !isSized && position > 0) || (!isSuccess && status !== undefined && !mayPass(status));
      if (isFinal || ++failures > (hasAnswered ? policy.retries : policy.retriesAtFirst)) {
        const reason = !status ? 'the network failed, or CORS forbids it' : `the server answered ${status}`;
        throw new VvcError('load-failed', `Could not load ${url}: ${reason}${isSuccess ? ' with no data' : ''}`, {
          cause,
        });
      }
      await backOff(policy, failures, init.signal);
    }
  }

  return {
    size,
    read,
    get isSized() {
      return isSized;
    },
  };
}
