import { existsSync, mkdirSync, readdirSync, renameSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { VvcError } from '../errors.js';
import { fileError } from '../media/file-error.js';
import { ScratchFolder } from './scratch-folder.js';

/** Whether a folder is there already. One with files is refused, since old and new segments must not mix. */
function isEmptyFolder(path: string): boolean {
  if (!existsSync(path)) return false;
  let names;
  try {
    names = readdirSync(path);
  } catch (error) {
    throw fileError('write', path, error);
  }
  if (names.length) throw new VvcError('load-failed', `Cannot write ${path}: the folder is not empty`);
  return true;
}

/** A folder that a command fills. None of its files is there until `commit`. */
export class OutputFolder extends ScratchFolder {
  private readonly exists: boolean;

  constructor(private readonly folder: string) {
    const exists = isEmptyFolder(folder);
    super(exists ? folder : dirname(resolve(folder)), folder);
    this.exists = exists;
  }

  /**
   * A new folder is renamed into place. An existing one may be in use or a mount, so the files are moved in, manifests
   * last.
   */
  commit(): void {
    this.attempt(() => {
      // The scratch folder itself is open to its owner alone.
      const filled = this.exists ? this.folder : join(this.path, '.whole');
      if (!this.exists) mkdirSync(filled);
      for (const name of this.names) renameSync(join(this.path, name), join(filled, name));
      if (!this.exists) renameSync(filled, this.folder);
    });
  }
}
