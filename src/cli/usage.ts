export const USAGE = `Usage:
  vvc-player decode FILE [options]       Decode a stream
  vvc-player probe FILE [options]        Describe a stream and each of its pictures
  vvc-player frame FILE [options]        Write one picture, or previews for a seek bar
  vvc-player package INPUT... -o DIR     Write segments with HLS and DASH manifests
  vvc-player remux INPUT... -o FILE.mp4  Write one fast-start MP4 file
  vvc-player check-ladder PLAYLIST|FILE...
                                         Say whether switches are seamless, and check the packaging

FILE is raw Annex B, MP4, MPEG-TS, Matroska or FLV, told by its content; "-" is standard input.
For decode and frame it may be a URL. A TIME is seconds, or such as 1:02:03.5.
INPUT is such a file, H.264 in MP4, or sound alone; for package also WebVTT or SRT.

Options of decode:
  -o, --output OUT       Write the pictures: Y4M if OUT ends in .y4m, else raw planes; "-" is standard output
  --md5                  Print the digest of all output pictures, as the last line
  --frame-md5            Print "width height digest" for each picture
  --verify               Check the picture hash SEI messages
  --film-grain           Add the film grain that the stream describes
  --from TIME            Start with the picture that is on screen then
  --to TIME              Stop before the picture that starts then
  --threads N            Cores to use (default: follows the machine)
  --frame-rate R         Pictures a second of a raw stream without timing, such as 50 or 30000/1001 (default: 25)

Options of frame:
  --at TIME -o OUT.png   Write the picture that is on screen then
  --every SECONDS -o DIR Write sprite sheets, and thumbnails.vtt
  --width N              Of the picture, or of a tile (default: its own, or 160)
  --frame-rate R         As for decode

Options of probe:
  --json                 Print JSON in place of the table
  --matrices             Compare two ways of coding the stream's quantisation matrices
  --blocks N             Print the coding units of picture N as JSON, counting from 0 in decoding order

Options of decode and probe:
  --skip N               Discard the first N access units, as tuning in late does
  --ols N                Output layer set (default: the one that the stream names, else the highest)
  --max-temporal-id N    Highest sub-layer to decode
  --cra-as-start         Start afresh at each CRA picture
  --gdr-as-start         Start afresh at each GDR picture

Options of check-ladder:
  --strict               Exit with 1 for a fault in the packaging too

Options of decode, probe, frame and check-ladder:
  --key KID:KEY          Decrypt MP4 with this key, in hexadecimal; may be repeated

Options of package:
  --segment SECONDS      The length to aim at; segments start at random-access points (default: 4)
  --single-file          Write each track as one file, read by byte ranges
  --thumbnails SECONDS   Add previews for a seek bar, one for each SECONDS

Options of package and remux:
  --frame-rate R         Pictures a second of a raw stream without timing (default: 25)
  --encrypt cenc|cbcs    Apply Common Encryption
  --key KID:KEY          The key and its id, in hexadecimal; a second one is for the sound

  -h, --help             Print this text
  --version              Print the version

Exit status: 0 fine, 1 bad or unsupported input, 2 wrong call.`;
