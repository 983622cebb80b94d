import { withVvcNamed } from '../../src/containers/encryption/clear-init.js';
import { resolveUrl, type Resource } from '../../src/containers/manifests/resource.js';
import type { ManifestPlayer } from './adapter.js';
import { IdentityPlaylists } from './identity-playlists.js';
import { ManifestService } from './manifest-service.js';

/** Adds what only video.js needs of playlists and segments. */
export class VhsService extends ManifestService {
  private readonly identityPlaylists: IdentityPlaylists;

  constructor(player: ManifestPlayer, signal: AbortSignal) {
    super(player, signal);
    this.identityPlaylists = new IdentityPlaylists(player.media, this.decryption);
  }

  override async manifest(text: string, url: string, isEntry?: boolean): Promise<string> {
    return this.identityPlaylists.read(await super.manifest(text, url, isEntry), resolveUrl(url, document.baseURI));
  }

  override convert(request: Resource, bytes: Uint8Array): Promise<Uint8Array> | undefined {
    const converted = super.convert(request, bytes) ?? this.identityPlaylists.convert(request, bytes);
    if (converted) return converted;
    // video.js learns of VVC only from the name of a sample entry, and takes an encrypted one for H.264.
    const named = withVvcNamed(bytes);
    return named === bytes ? undefined : Promise.resolve(named);
  }
}
