import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const inMedia = (path: string) => fileURLToPath(new URL(`../../examples/media/${path}`, import.meta.url));
export const inRealWorld = (path: string) => fileURLToPath(new URL(`../real-world/${path}`, import.meta.url));

/** Each key id and key is one byte sixteen times, as in test/real-world/encrypted. */
export const PICTURE_KEY = ['01'.repeat(16), 'a1'.repeat(16)] as const;
export const SOUND_KEY = ['02'.repeat(16), 'a2'.repeat(16)] as const;
export const KEY_FLAGS = [PICTURE_KEY, SOUND_KEY].flatMap((pair) => ['--key', pair.join(':')]);

/** A track's initialisation segment and all its media segments, as one file. */
export function joinedTrack(folder: string, id: string): Buffer {
  const segments = readdirSync(folder).filter((name) => new RegExp(`^${id}-\\d+\\.m4s$`).test(name));
  const names = [`${id}-init.mp4`, ...segments.sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))];
  return Buffer.concat(names.map((name) => readFileSync(join(folder, name))));
}

/** Gives a file's tests a folder. */
export function useFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'vvc-package-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const pathOf = (name: string) => join(folder, name);
  const write = (name: string, content: string | Uint8Array) => (writeFileSync(pathOf(name), content), pathOf(name));
  return { folder, pathOf, write };
}
