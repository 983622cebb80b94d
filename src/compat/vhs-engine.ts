// video.js makes a streaming engine for each source, which asks for its manifest at once. Early versions of 8 have no
// event in between, and later ones fire theirs before a player with a <source> child knows its own tech.
import { override } from './override.js';

interface Engine {
  src(...source: unknown[]): void;
}

interface Tech {
  options_: { playerId: string };
  vhs?: Engine;
}

interface SourceHandler {
  name?: string;
  handleSource(source: unknown, tech: Tech, options: unknown): unknown;
}

interface Player {
  id(): string;
  constructor: { getComponent(name: 'Tech'): { getTech(name: 'Html5'): { sourceHandlers?: SourceHandler[] } } };
}

type Listener = (engine: never) => void;

/** One handler serves all the players of a copy of video.js. The listeners are by the player's id. */
const patches = new WeakMap<SourceHandler, { listeners: Map<string, Listener>; undo(): void }>();

function onNextEngine(tech: Tech, listener: Listener): void {
  const restoreTech = override(tech, {
    set vhs(engine: Engine) {
      restoreTech();
      tech.vhs = engine;
      const restoreEngine = override(engine, {
        src(...source: unknown[]) {
          restoreEngine();
          listener(engine as never);
          engine.src(...source);
        },
      });
    },
  });
}

function patch(handler: SourceHandler) {
  const listeners = new Map<string, Listener>();
  const { handleSource } = handler;
  const undo = override(handler, {
    handleSource(source: unknown, tech: Tech, options: unknown) {
      const listener = listeners.get(tech.options_.playerId);
      if (listener) onNextEngine(tech, listener);
      return handleSource.call(handler, source, tech, options);
    },
  });
  return patches.set(handler, { listeners, undo }).get(handler)!;
}

/** Calls `listener` with each new engine of a player, before its first request. Returns the function that ends that. */
export function watchVhsEngines<Vhs>(player: object, listener: (engine: Vhs) => void): () => void {
  const { sourceHandlers } = (player as Player).constructor.getComponent('Tech').getTech('Html5');
  const handler = sourceHandlers?.find(({ name }) => name === 'videojs-http-streaming');
  if (!handler) return () => {};
  const id = (player as Player).id();
  const { listeners, undo } = patches.get(handler) ?? patch(handler);
  listeners.set(id, listener);
  return () => {
    if (listeners.get(id) !== listener) return;
    listeners.delete(id);
    if (listeners.size) return;
    undo();
    patches.delete(handler);
  };
}
