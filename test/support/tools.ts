// FFmpeg and mkvtoolnix, for the tests that use them as their users do. Each is installed if it is not on PATH.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { installFromDebian, onPath } from '../browser/support/browsers.js';

/** Earlier versions, such as Debian 12's, cannot mux VVC. */
const FFMPEG_VERSION = 8;
const FFMPEG_HOME = join(tmpdir(), 'vvc-player-ffmpeg');

export function findFfmpeg(): string {
  const own = process.env.FFMPEG ?? onPath(['ffmpeg']);
  const version = own && /version n?(\d+)/.exec(execFileSync(own, ['-version'], { encoding: 'utf8' }))?.[1];
  if (own && Number(version) >= FFMPEG_VERSION) return own;
  const installed = join(FFMPEG_HOME, 'bin/ffmpeg');
  if (!existsSync(installed))
    execFileSync('micromamba', ['create', '-qy', '-p', FFMPEG_HOME, '-c', 'conda-forge', `ffmpeg>=${FFMPEG_VERSION}`]);
  return installed;
}

/** Gives a file's tests a folder, and the tools, which run in it. An argument with a space goes in `more`. */
export function useTools() {
  const folder = mkdtempSync(join(tmpdir(), 'vvc-tools-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const runner = (find: () => string, ...first: string[]) => {
    let path: string;
    return (words: string, ...more: string[]) =>
      void execFileSync((path ??= find()), [...first, ...words.split(/\s+/).filter(Boolean), ...more], { cwd: folder });
  };
  const mkvtoolnix = (name: string) => () => onPath([name]) ?? (installFromDebian('mkvtoolnix'), name);
  return {
    folder,
    pathOf: (name: string) => join(folder, name),
    ffmpeg: runner(findFfmpeg, '-v', 'error', '-y'),
    mkvmerge: runner(mkvtoolnix('mkvmerge'), '-q'),
    mkvpropedit: runner(mkvtoolnix('mkvpropedit'), '-q'),
  };
}
