import { laneStarter } from '#platform';
import type { LaneOptions } from '../protocol.js';
import { Dispatcher } from './dispatcher.js';
import type { Client } from './work.js';

const pools = new Map<string, Dispatcher>();

/** Adds a client to the pool that all decoders with the same options share, which is started if need be. */
export function joinPool(client: Client, options: LaneOptions): Dispatcher {
  const key = `${options.threads} ${options.baseUrl} ${options.files?.core}`;
  let pool = pools.get(key);
  if (!pool || pool.isClosed) pools.set(key, (pool = new Dispatcher(laneStarter(options))));
  pool.clients.add(client);
  return pool;
}

/** Removes a client. The last one to leave ends the pool's threads. */
export function leavePool(client: Client, pool: Dispatcher): void {
  pool.clients.delete(client);
  if (pool.clients.size) return;
  pool.close();
  for (const [key, other] of pools) if (other === pool) pools.delete(key);
}
