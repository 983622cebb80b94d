import util from 'node:util';
import { VvcError } from '../errors.js';

/** Words an error from the file system, such as "Cannot read a.266: no such file or directory". */
export function fileError(action: string, path: string | URL, cause: unknown): VvcError {
  const { errno, message } = cause as NodeJS.ErrnoException;
  // Bun lacks this function, and would refuse to load a module that imports it by name.
  const reason = util.getSystemErrorMap?.().get(errno!)?.[1] ?? message;
  return new VvcError('load-failed', `Cannot ${action} ${path}: ${reason}`, { cause });
}
