import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileError } from '../media/file-error.js';
import type { Destination, Spool } from '../packaging/types.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const COPY_BYTES = 1 << 20;

/** A hidden folder for work in progress. It goes when the command ends, in whatever way. */
export class ScratchFolder implements Destination {
  readonly path: string;
  /** The files in it, in the order in which they were written. */
  readonly names: string[] = [];
  private spools = 0;

  /** It is made in `parent`. Errors name `target`, which is what the user asked for. */
  constructor(
    parent: string,
    private readonly target: string,
  ) {
    this.path = this.attempt(() => mkdtempSync(join(parent, '.vvc-player-')));
    process.on('exit', this.discard);
    for (const signal of SIGNALS) process.on(signal, this.onSignal);
  }

  write(name: string, chunks: Iterable<Uint8Array>): void {
    const descriptor = this.attempt(() => openSync(join(this.path, name), 'wx'));
    try {
      for (const chunk of chunks) this.attempt(() => writeFileSync(descriptor, chunk));
    } finally {
      this.attempt(() => closeSync(descriptor));
    }
    this.names.push(name);
  }

  spool(): Spool {
    const path = join(this.path, `.spool-${this.spools++}`);
    const attempt = this.attempt.bind(this);
    const descriptor = attempt(() => openSync(path, 'wx+'));
    const spool = {
      size: 0,
      append(bytes: Uint8Array) {
        attempt(() => writeFileSync(descriptor, bytes));
        spool.size += bytes.length;
      },
      *drain(...opening: Uint8Array[]) {
        yield* opening;
        const buffer = new Uint8Array(COPY_BYTES);
        for (
          let at = 0, length;
          (length = attempt(() => readSync(descriptor, buffer, 0, COPY_BYTES, at)));
          at += length
        )
          yield buffer.subarray(0, length);
        closeSync(descriptor);
        rmSync(path);
      },
    };
    return spool;
  }

  readonly discard = (): void => {
    process.off('exit', this.discard);
    for (const signal of SIGNALS) process.off(signal, this.onSignal);
    rmSync(this.path, { recursive: true, force: true });
  };

  protected attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw fileError('write', this.target, error);
    }
  }

  private readonly onSignal = (signal: NodeJS.Signals): void => {
    this.discard();
    process.kill(process.pid, signal);
  };
}
