// What the benchmark puts beside this build. Both are kept under build/, apart from our dependencies.
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beside, succeed } from './commands.js';

const ROOT = beside('../..');

/** The program that $FFMPEG names, or else FFmpeg 9 from conda-forge, which is large and GPL and so installed on demand. */
export async function findFfmpeg(): Promise<{ program: string; name: string }> {
  const folder = join(ROOT, 'build/ffmpeg');
  const program = process.env.FFMPEG ?? join(folder, 'bin/ffmpeg');
  if (!process.env.FFMPEG && !existsSync(program)) {
    const channel = ['--override-channels', '--channel', 'conda-forge'];
    await succeed('micromamba', ['create', '--yes', '--prefix', folder, ...channel, 'ffmpeg=9']).catch((cause) => {
      throw new Error('Could not install FFmpeg. Install micromamba, or set FFMPEG to the program.', { cause });
    });
  }
  const { stdout } = await succeed(program, ['-version']);
  return { program, name: `FFmpeg ${/version (\S+)/.exec(stdout)?.[1]}` };
}

/** Builds another commit of ours with today's tools, once, and gives its command. */
export async function buildCommit(commit: string): Promise<string> {
  const git = (...args: string[]) => succeed('git', args, { cwd: ROOT });
  const id = (await git('rev-parse', '--verify', `${commit}^{commit}`)).stdout.trim();
  const folder = join(ROOT, 'build/commits', id);
  const stamp = join(folder, 'built');
  if (!existsSync(stamp)) {
    mkdirSync(folder, { recursive: true });
    await succeed('tar', ['-x'], { cwd: folder, input: (await git('archive', id)).stdoutBytes });
    if (!existsSync(join(folder, 'node_modules')))
      symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
    await succeed(process.execPath, ['scripts/build.mjs'], { cwd: folder });
    writeFileSync(stamp, '');
  }
  return join(folder, 'dist/cli.js');
}
