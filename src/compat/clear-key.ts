// Every browser refuses VVC under any key system, and none gives a key back to script. With ClearKey, the page passes
// the keys in plain JSON, so we keep a copy. The browser's own sessions still decrypt the audio.
import { override } from './override.js';

export const CLEAR_KEY = 'org.w3.clearkey';

/** What the page has done with one MediaKeys object. */
export interface KeySessions {
  keySystem: string;
  /** The open ClearKey sessions, with the text of each licence that the browser has accepted. */
  licences: Map<MediaKeySession, string[]>;
}

const sessionsByKeys = new WeakMap<MediaKeys, KeySessions>();

/** The sessions of the element's current MediaKeys. */
export const keySessionsOf = ({ mediaKeys }: HTMLMediaElement): KeySessions | undefined =>
  mediaKeys ? sessionsByKeys.get(mediaKeys) : undefined;

function keepLicences(mediaKeys: MediaKeys, { licences }: KeySessions): void {
  const { createSession } = mediaKeys;
  override(mediaKeys, {
    createSession(...type: [MediaKeySessionType?]) {
      const session = createSession.apply(mediaKeys, type);
      const { update } = session;
      licences.set(session, []);
      void session.closed.then(() => licences.delete(session));
      override(session, {
        async update(response: BufferSource) {
          // The page may reuse its buffer at once.
          const [updating, text] = [update.call(session, response), textOf(response)];
          await updating;
          licences.get(session)?.push(text);
        },
      });
      return session;
    },
  });
}

/** If it is not bytes, leave the exception to the browser. */
const textOf = (response: BufferSource) => (response?.byteLength ? new TextDecoder().decode(response) : '');

/** Has `getConfiguration` name the types that the page asked for, and not those that the browser was given. */
function nameAsAsked(access: MediaKeySystemAccess, asked: Map<string, string>): MediaKeySystemAccess {
  const { getConfiguration } = access;
  if (asked.size) override(access, { getConfiguration: () => withTypes(getConfiguration.call(access), asked) });
  return access;
}

function withTypes(configuration: MediaKeySystemConfiguration, types: Map<string, string>) {
  const videoCapabilities = configuration.videoCapabilities?.map((capability) => ({
    ...capability,
    contentType: types.get(capability.contentType!) ?? capability.contentType,
  }));
  return { ...configuration, videoCapabilities };
}

/** video.js leaves out a codec that it does not know, so for VVC without sound it asks for nothing, which is refused. */
const withSomeCapability = (configuration: MediaKeySystemConfiguration): MediaKeySystemConfiguration =>
  configuration.audioCapabilities || configuration.videoCapabilities
    ? configuration
    : { ...configuration, videoCapabilities: [{ contentType: 'video/mp4; codecs="vvc1"' }] };

/**
 * Has ClearKey take `nativeType(type)` for each type of video, and notes the licences for `keySessionsOf`. Returns the
 * function that undoes it.
 */
export function watchClearKey(nativeType: (type: string) => string): () => void {
  const { requestMediaKeySystemAccess: request } = navigator;
  // Only a secure context has EME.
  if (!request || !globalThis.MediaKeySystemAccess) return () => {};
  const { createMediaKeys } = MediaKeySystemAccess.prototype;
  const undos = [
    override(navigator, {
      async requestMediaKeySystemAccess(keySystem: string, given: Iterable<MediaKeySystemConfiguration>) {
        if (keySystem !== CLEAR_KEY) return request.call(navigator, keySystem, given as MediaKeySystemConfiguration[]);
        const configurations = [...given].map(withSomeCapability);
        const changes = configurations
          .flatMap(({ videoCapabilities = [] }) => videoCapabilities)
          .map(({ contentType = '' }) => [contentType, nativeType(contentType)] as const)
          .filter(([asked, native]) => asked !== native);
        const substituted = configurations.map((each) => withTypes(each, new Map(changes)));
        const access = await request.call(navigator, keySystem, substituted);
        return nameAsAsked(access, new Map(changes.map(([asked, native]) => [native, asked])));
      },
    }),
    override(MediaKeySystemAccess.prototype, {
      async createMediaKeys(this: MediaKeySystemAccess) {
        const mediaKeys = await createMediaKeys.call(this);
        const sessions = { keySystem: this.keySystem, licences: new Map() };
        sessionsByKeys.set(mediaKeys, sessions);
        if (this.keySystem === CLEAR_KEY) keepLicences(mediaKeys, sessions);
        return mediaKeys;
      },
    }),
  ];
  return () => undos.forEach((undo) => undo());
}
