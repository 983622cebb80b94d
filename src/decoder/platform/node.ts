// In Node the engine runs on the calling thread, between its other events, and frames are views of its memory.

import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { VvcError } from '../../errors.js';
import { checkCore } from '../../version.js';
import { Engine } from '../core/engine.js';
import { instantiate } from '../core/exports.js';
import { createMemory } from '../core/memory.js';
import type { LaneOptions, LaneStarter } from '../protocol.js';
import { MAX_DEFAULT_THREADS, slotsFor } from './threads.js';

function pathOf(name: string, baseUrl: string | URL = new URL('.', import.meta.url)): string {
  return join(String(baseUrl).startsWith('file:') ? fileURLToPath(baseUrl) : String(baseUrl), name);
}

const modules = new Map<string, WebAssembly.Module>();

function loadCore(file: string): WebAssembly.Module {
  try {
    if (!modules.has(file)) modules.set(file, new WebAssembly.Module(readFileSync(file)));
    return modules.get(file)!;
  } catch (cause) {
    throw new VvcError('load-failed', `Could not load ${file}: ${(cause as Error).message}`, { cause });
  }
}

/** The core, for an instance outside the lane. */
export const compileCore = async (baseUrl?: string | URL): Promise<WebAssembly.Module> =>
  loadCore(pathOf('vvc-core.wasm', baseUrl));

/** Gives the function that starts the one lane. */
export function laneStarter({ threads, baseUrl }: LaneOptions): LaneStarter {
  threads ??= Math.min(availableParallelism(), MAX_DEFAULT_THREADS);
  return (listen) => {
    const file = pathOf('vvc-core.wasm', baseUrl);
    const module = loadCore(file);
    checkCore(file, module);
    const reply = listen(0);
    const memory = createMemory();
    const core = { exports: instantiate(module, memory), memory, helpers: threads - 1 };
    const engine = new Engine(core, reply, setImmediate);
    const helpers = Array.from({ length: threads - 1 }, () => {
      const helper = new Worker(pathOf('vvc-node-worker.js', baseUrl), {
        workerData: { module, memory },
        execArgv: [],
      });
      helper.on('error', ({ message, code }: NodeJS.ErrnoException) => {
        reply({
          type: 'failed',
          code: code?.includes('MODULE_NOT_FOUND') ? 'load-failed' : 'decoder-crashed',
          message,
        });
      });
      helper.on('exit', () => reply({ type: 'failed', code: 'decoder-crashed', message: 'A worker ended' }));
      helper.unref();
      return helper;
    });
    const close = () => {
      engine.close();
      // A helper leaves by itself, unless the lock is held by one that trapped. Stopping it while it allocates
      // would leave the heap locked for frames that are still open, so it gets some time first.
      for (const helper of helpers) setTimeout(() => void helper.terminate(), 5000).unref();
    };
    return [{ slots: slotsFor(threads), send: (command) => engine.send(command), close }];
  };
}
