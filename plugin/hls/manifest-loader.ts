import type { HlsConfig, Loader, LoaderContext, PlaylistLoaderContext } from 'hls.js';
import { override } from '../../src/compat/override.js';
import type { LoaderClass } from './loading.js';

/** Gives the text that hls.js should read in place of a manifest's, if that is not to stay. It never rejects. */
type Mend = (text: string, url: string) => Promise<string> | undefined;

function intercept(loader: Loader<LoaderContext>, mend: Mend): void {
  const { load, abort, destroy } = loader;
  let wanted: LoaderContext | undefined;
  const patch: Pick<typeof loader, 'load' | 'abort' | 'destroy'> = {
    load(context, config, callbacks) {
      wanted = context;
      if ((context as PlaylistLoaderContext).type !== 'manifest') return load.call(loader, context, config, callbacks);
      const onSuccess: typeof callbacks.onSuccess = (response, ...others) => {
        const mending = typeof response.data === 'string' && mend(response.data, response.url || context.url);
        if (!mending) return callbacks.onSuccess(response, ...others);
        void mending.then((data) => wanted === context && callbacks.onSuccess({ ...response, data }, ...others));
      };
      load.call(loader, context, config, { ...callbacks, onSuccess });
    },
    abort: () => ((wanted = undefined), abort.call(loader)),
    destroy: () => ((wanted = undefined), destroy.call(loader)),
  };
  override(loader, patch);
}

/** A playlist loader class that makes the page's own loaders, and has the manifests that they load mended. */
export function wrapPlaylistLoader(Inner: LoaderClass | undefined, mend: Mend): HlsConfig['pLoader'] {
  return function (config: HlsConfig) {
    const loader = new (Inner ?? config.loader)(config);
    intercept(loader, mend);
    return loader;
  } as unknown as HlsConfig['pLoader'];
}
