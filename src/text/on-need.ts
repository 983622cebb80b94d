import { sideFileUrl } from '../side-files.js';
import type * as SideFile from './side-file/main.js';
import type { TextOutput } from './text-output.js';

/**
 * Gives a function that passes its input on, in order, to something that `create` makes from the side file. That is
 * loaded at the first call.
 */
export function onNeed<Input>(
  { signal, warn }: TextOutput,
  baseUrl: string | URL | undefined,
  create: (sideFile: typeof SideFile) => { push(input: Input): void },
): (input: Input) => void {
  const load = async () => {
    const url = sideFileUrl(baseUrl, 'vvc-text.js', () => new URL('./vvc-text.js', import.meta.url));
    try {
      return create(await import(/* webpackIgnore: true */ /* @vite-ignore */ url.href));
    } catch {
      warn({
        code: 'unplayable-track',
        message: `Text tracks need ${url}: serve it beside the script, or set baseUrl`,
      });
    }
  };
  let loading: ReturnType<typeof load> | undefined;
  return (input) => void (loading ??= load()).then((target) => signal.aborted || target?.push(input));
}
