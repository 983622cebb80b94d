import { VvcError } from '../../errors.js';

const PAGE_BYTES = 2 ** 16;
/** 4 GiB, less a page so that no address wraps. */
export const MAXIMUM_BYTES = 65535 * PAGE_BYTES;
/** Holds the core's static data. */
const INITIAL_PAGES = 16;
const SMALLEST_MAXIMUM_BYTES = 127 * 2 ** 20;

const pagesFor = (bytes: number) => Math.ceil(bytes / PAGE_BYTES);

/** A memory with the size to which it can grow. */
export interface Reservation {
  memory: WebAssembly.Memory;
  maximumBytes: number;
  isShared: boolean;
}

/**
 * A shared memory reserves address space for its maximum, which a small device may refuse. This asks for `wanted`
 * bytes, then for half as many each time, down to `least`. Shared memories exist on every page; only handing one to a
 * worker takes cross-origin isolation.
 */
export function reserveShared(wanted: number, least: number): Reservation | undefined {
  for (let maximumBytes = wanted; ; maximumBytes = Math.max(maximumBytes / 2, least)) {
    try {
      const limits = { initial: INITIAL_PAGES, maximum: pagesFor(maximumBytes) };
      return { memory: new WebAssembly.Memory({ ...limits, shared: true }), maximumBytes, isShared: true };
    } catch {
      if (maximumBytes <= least) return;
    }
  }
}

const noRoom = (cause?: unknown) =>
  new VvcError('unsupported-platform', 'There is no room for the WebAssembly memory', { cause });

/** A memory for one thread. The browser may move it as it grows, and so need not reserve anything. */
export function reserveUnshared(): Reservation {
  try {
    const memory = new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum: pagesFor(MAXIMUM_BYTES) });
    return { memory, maximumBytes: MAXIMUM_BYTES, isShared: false };
  } catch (cause) {
    throw noRoom(cause);
  }
}

/** The largest shared memory that the machine gives. */
export function createMemory(): WebAssembly.Memory {
  const reservation = reserveShared(MAXIMUM_BYTES, SMALLEST_MAXIMUM_BYTES);
  if (!reservation) throw noRoom();
  return reservation.memory;
}
