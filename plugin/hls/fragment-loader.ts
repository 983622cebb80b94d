import type { FragmentLoaderContext, HlsConfig, Loader, LoaderCallbacks } from 'hls.js';
import { Subscription } from 'rxjs';
import { override } from '../../src/compat/override.js';
import type { LoaderClass } from './loading.js';
import type { HlsService } from './service.js';

type Callbacks = LoaderCallbacks<FragmentLoaderContext>;
/** Returns undefined as long as no source has needed the service. */
type ServiceNow = (context: FragmentLoaderContext) => HlsService | Promise<HlsService | undefined> | undefined;

/** Holds what has loaded until the service has started, or failed to. Progressive loading gets it as one chunk. */
function holdFor(starting: Promise<HlsService | undefined>, callbacks: Callbacks, pending: Subscription): Callbacks {
  return {
    ...callbacks,
    onProgress: undefined,
    async onSuccess(response, stats, context, network) {
      const service = await starting;
      if (pending.closed) return;
      const { onProgress, onSuccess } = service?.inspector.wrap(context, callbacks, pending) ?? callbacks;
      onProgress?.(stats, context, (response.data as ArrayBuffer).slice(0), network);
      onSuccess(response, stats, context, network);
    },
  };
}

function intercept(loader: Loader<FragmentLoaderContext>, serviceNow: ServiceNow): void {
  const { load, abort, destroy } = loader;
  let pending = Subscription.EMPTY;
  const patch: Pick<typeof loader, 'load' | 'abort' | 'destroy'> = {
    load(context, config, callbacks) {
      const service = serviceNow(context);
      pending = new Subscription();
      const wrapped =
        service &&
        ('then' in service
          ? holdFor(service, callbacks, pending)
          : service.inspector.wrap(context, callbacks, pending));
      load.call(loader, context, config, wrapped ?? callbacks);
    },
    abort() {
      pending.unsubscribe();
      abort.call(loader);
    },
    destroy() {
      pending.unsubscribe();
      destroy.call(loader);
    },
  };
  override(loader, patch);
}

/** A fragment loader class that makes the page's own loaders, and has the service look at what they load. */
export function wrapLoader(Inner: LoaderClass, serviceNow: ServiceNow): HlsConfig['fLoader'] {
  // Loaders often set their methods in their constructors, where a subclass could not override them.
  return function (config: HlsConfig) {
    const loader = new Inner(config) as Loader<FragmentLoaderContext>;
    intercept(loader, serviceNow);
    return loader;
  } as unknown as HlsConfig['fLoader'];
}
