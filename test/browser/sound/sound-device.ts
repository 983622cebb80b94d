import { spawn, type ChildProcess } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, vi } from 'vitest';
import { installFromDebian, onPath } from '../support/browsers.js';
import { ENGINES } from '../support/suite.js';

/**
 * Gives the browsers that start later in this file a sound device that plays to nowhere. On a Linux machine without
 * one, Firefox never starts an AudioContext.
 */
export function useNullSoundDevice(): void {
  if (process.platform !== 'linux' || !ENGINES.includes('firefox')) return;
  let folder: string;
  let server: ChildProcess | undefined;
  beforeAll(async () => {
    if (!onPath(['pulseaudio']) && process.getuid?.() === 0) installFromDebian('pulseaudio');
    if (!onPath(['pulseaudio'])) throw new Error('The tests of sound in Firefox need pulseaudio: install it');
    folder = mkdtempSync(join(tmpdir(), 'vvc-sound-'));
    const socket = join(folder, 'socket');
    const modules = ['module-null-sink rate=48000', `module-native-protocol-unix auth-anonymous=1 socket=${socket}`];
    const args = ['-n', '--exit-idle-time=-1', '--use-pid-file=no', ...modules.map((module) => `--load=${module}`)];
    const env = { PATH: process.env.PATH, HOME: folder, XDG_RUNTIME_DIR: folder };
    server = spawn('pulseaudio', args, { env, stdio: 'ignore' });
    await vi.waitUntil(() => existsSync(socket), 20_000);
    process.env.PULSE_SERVER = `unix:${socket}`;
  });
  afterAll(() => {
    delete process.env.PULSE_SERVER;
    server?.kill('SIGKILL');
    if (folder) rmSync(folder, { recursive: true, force: true });
  });
}
