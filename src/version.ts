import { BUILD, CORE_BUILD, VERSION } from '../build/identity.js';
import { VvcError } from './errors.js';

/** The version of this package. */
export const version: string = VERSION;

/** Files from before 0.3.0 do not say which build they are of. */
function checkBuild(file: string | URL, found: unknown, wanted: string): void {
  if (found === wanted) return;
  const theirs = typeof found === 'string' ? found : '0.2.0 or earlier';
  const advice = 'Serve the files of one release, and clear any cache that ignores query strings';
  throw new VvcError('load-failed', `${file} is of version ${theirs}, and the script of ${wanted}. ${advice}.`);
}

/** Throws unless what a script has said of itself is our own build. */
export const checkScript = (file: URL, found: unknown): void => checkBuild(file, found, BUILD);

export function checkCore(file: string | URL, module: WebAssembly.Module): void {
  const [section] = WebAssembly.Module.customSections(module, 'vvc-build');
  checkBuild(file, section && new TextDecoder().decode(section), CORE_BUILD);
}
