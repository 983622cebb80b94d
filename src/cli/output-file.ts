import {
  closeSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
  accessSync,
  constants,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileError } from '../media/file-error.js';

const STANDARD_OUTPUT = 1;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * A file that a command writes. It is written beside its target, which stays as it was until `commit`. Standard output
 * ("-"), devices and pipes are written directly. Writes block, so a slow disk holds back the work and memory stays flat.
 */
export class OutputFile {
  private descriptor?: number;
  private draft?: { path: string; target: string };

  constructor(private readonly path: string) {
    this.descriptor = path === '-' ? STANDARD_OUTPUT : this.attempt(() => this.open());
    if (!this.draft) return;
    process.on('exit', this.discard);
    for (const signal of SIGNALS) process.on(signal, this.onSignal);
  }

  /** Where it is being written, unless that is done directly. */
  get draftFolder(): string | undefined {
    return this.draft && dirname(this.draft.path);
  }

  write(bytes: Uint8Array): void {
    this.descriptor ??= this.attempt(() => openSync(this.path, 'w'));
    for (let at = 0; at < bytes.length;) {
      try {
        at += writeSync(this.descriptor, bytes, at);
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        if (code === 'EPIPE') process.exit();
        if (code !== 'EAGAIN') {
          this.discard();
          throw fileError('write', this.path, error);
        }
        // A pipe that does not block is full.
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
  }

  /** Puts what has been written in the target's place, unless writing has failed. */
  commit(): void {
    try {
      this.attempt(() => {
        this.close();
        if (this.draft) renameSync(this.draft.path, this.draft.target);
      });
    } finally {
      this.discard();
    }
  }

  readonly discard = (): void => {
    const { draft } = this;
    this.draft = undefined;
    process.off('exit', this.discard);
    for (const signal of SIGNALS) process.off(signal, this.onSignal);
    this.close();
    if (draft) rmSync(draft.path, { force: true });
  };

  private readonly onSignal = (signal: NodeJS.Signals): void => {
    this.discard();
    process.kill(process.pid, signal);
  };

  /** In a folder that takes no new files, the target itself is opened, but not before there is something to write. */
  private open(): number | undefined {
    const existing = statSync(this.path, { throwIfNoEntry: false });
    // A path such as /dev/stdout leads to a file that someone else holds open.
    if (existing && (!existing.isFile() || /^\/(dev|proc)\/(std|fd\/|self\/)/.test(this.path)))
      return openSync(this.path, 'w');
    if (existing) accessSync(this.path, constants.W_OK);
    const target = existing ? realpathSync(this.path) : this.path;
    const path = join(dirname(target), `.${basename(target).slice(0, 64)}.${process.pid}.part`);
    try {
      const descriptor = openSync(path, 'wx', existing?.mode);
      this.draft = { path, target };
      return descriptor;
    } catch (error) {
      if (!existing) throw error;
    }
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined && descriptor !== STANDARD_OUTPUT) closeSync(descriptor);
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw fileError('write', this.path, error);
    }
  }
}
