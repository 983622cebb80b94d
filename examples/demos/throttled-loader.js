/* global Hls */

/** A loader for hls.js that holds each segment back for as long as `kilobitsPerSecond()` would take to carry it. */
export const throttledLoader = (kilobitsPerSecond) =>
  class extends Hls.DefaultConfig.loader {
    #timer;

    load(context, config, callbacks) {
      const onSuccess = (response, stats, ...rest) => {
        const arrival = stats.loading.start + (8 * stats.loaded) / kilobitsPerSecond();
        this.#timer = setTimeout(() => {
          stats.loading.end = performance.now();
          callbacks.onSuccess(response, stats, ...rest);
        }, arrival - performance.now());
      };
      super.load(context, config, { ...callbacks, onSuccess });
    }

    abort() {
      clearTimeout(this.#timer);
      super.abort();
    }

    destroy() {
      clearTimeout(this.#timer);
      super.destroy();
    }
  };
