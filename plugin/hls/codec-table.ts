import type Hls from 'hls.js';
import type { HlsConfig, LoaderCallbacks, PlaylistLoaderContext } from 'hls.js';

const LESSON =
  '#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1,CODECS="vvc1"\na\n#EXT-X-STREAM-INF:BANDWIDTH=2,CODECS="vvi1"\nb\n';

const taught = new WeakSet<typeof Hls>();

/** Answers for the master playlist at once, and never for anything else. */
class LessonLoader {
  readonly stats = { loading: {}, parsing: {}, buffering: {} };
  load(context: PlaylistLoaderContext, _: unknown, { onSuccess }: LoaderCallbacks<PlaylistLoaderContext>): void {
    if (context.type === 'manifest') onSuccess({ url: context.url, data: LESSON }, this.stats as never, context, null);
  }
  abort(): void {}
  destroy(): void {}
}

/** Whether an instance is one that `teachVvc` has made. */
export const isPupil = ({ config }: Hls): boolean => (config.pLoader as unknown) === LessonLoader;

/**
 * hls.js drops levels with unknown codecs from a playlist that also has known ones. It only learns a codec from a
 * playlist that has no other, so this makes a throwaway instance read such a playlist. MSE must already accept VVC.
 */
export function teachVvc(HlsClass: typeof Hls): void {
  if (taught.has(HlsClass)) return;
  taught.add(HlsClass);
  const pupil = new HlsClass({ pLoader: LessonLoader, autoStartLoad: false } as unknown as HlsConfig);
  pupil.loadSource('https://vvc-player.invalid/');
  pupil.destroy();
}
