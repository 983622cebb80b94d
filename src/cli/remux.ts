import { statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { remux } from '../packaging/remux.js';
import { parseArguments, usageError } from './arguments.js';
import { OutputFile } from './output-file.js';
import { PACKAGING_FLAGS, PackagingJob } from './packaging-job.js';
import { ScratchFolder } from './scratch-folder.js';

function isAnInput({ output, files }: PackagingJob): boolean {
  try {
    const { dev, ino } = statSync(output);
    return files.some(({ stats }) => stats.dev === dev && stats.ino === ino);
  } catch {
    return false;
  }
}

/** `vvc-player remux`. */
export async function run(args: string[]): Promise<void> {
  const { values, files } = parseArguments(args, PACKAGING_FLAGS);
  const job = new PackagingJob(values, files);
  if (isAnInput(job)) throw usageError('-o would overwrite an input');
  const file = new OutputFile(job.output);
  let scratch: ScratchFolder | undefined;
  try {
    // Keep the media data on the target's disk until the tables are known, since the temporary folder may be in memory.
    const spool = (scratch = new ScratchFolder(file.draftFolder ?? tmpdir(), job.output)).spool();
    await job.run(async (inputs) => {
      for (const chunk of await remux(inputs, spool, job)) file.write(chunk);
      file.commit();
    });
  } finally {
    file.discard();
    scratch?.discard();
  }
}
