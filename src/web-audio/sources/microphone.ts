import { fromEvent, map, merge, NEVER, Subscription } from "rxjs";
import { defaultChannelNames } from "../../dsp/channels.ts";
import { messageOf } from "../../input-error.ts";
import { SourceError } from "../../live/audio-system.ts";
import type { FileReference } from "../../live/services/file.ts";
import { openContext } from "../audio-context.ts";
import { microphonePermissionHint, namedDevices } from "../devices.ts";
import { openFile } from "./file.ts";
import { disconnectedError, identifyMicrophone, type TrackIdentity } from "./microphone-identity.ts";
import type { SourceNode } from "./source-node.ts";
import { tapTrack } from "./track-tap.ts";

const VOICE_PROCESSING = {
  echoCancellation: "echo cancellation",
  autoGainControl: "automatic gain",
  noiseSuppression: "noise suppression",
} as const;

/** A browser's MediaStream source node delivers at most this many channels. */
const MAX_CHANNELS = 2;
const UNPROCESSED = {
  channelCount: { ideal: MAX_CHANNELS },
  echoCancellation: false,
  autoGainControl: false,
  noiseSuppression: false,
};

/** Chromium's frame counts, which the standard types do not have yet. */
type CountedTrack = MediaStreamTrack & { stats?: { totalFrames: number; deliveredFrames: number } };
/**
 * An empty label selects the default microphone. The file `playback` is resampled to the microphone's sample rate, and
 * the microphone is never resampled. Rejects with a SourceError.
 */
export async function openMicrophone(label: string, playback?: FileReference): Promise<SourceNode> {
  const stream = await requestStream(label).catch((error) => {
    throw toSourceError(error);
  });
  return sourceNodeOf(
    stream,
    (track, cleanup) => identifyMicrophone(track, label === "", cleanup),
    disconnectedError(),
    playback,
  );
}

/** The Electron shell does not allow sharing. */
export const canShare = (): boolean =>
  !navigator.userAgent.includes("Electron") &&
  "suppressLocalAudioPlayback" in (navigator.mediaDevices?.getSupportedConstraints() ?? {});

/**
 * The browser asks the user what to share. It offers system audio on Windows and macOS, and a tab's audio everywhere.
 */
export async function openShared(): Promise<SourceNode> {
  // The standard types do not have `systemAudio` yet.
  const options = { video: true, audio: UNPROCESSED, systemAudio: "include" };
  const stream = await navigator.mediaDevices.getDisplayMedia(options).catch(() => undefined);
  for (const video of stream?.getVideoTracks() ?? []) video.stop();
  if (!stream?.getAudioTracks().length)
    throw new SourceError("failed", "No sound was shared. Try again, and turn on the audio in the browser's dialog.");
  return sourceNodeOf(
    stream,
    async () => ({ name: "Shared sound", lost$: NEVER }),
    new SourceError("failed", "The sharing has ended. Try again, or choose another source."),
  );
}

async function sourceNodeOf(
  stream: MediaStream,
  identify: (track: MediaStreamTrack, cleanup: Subscription) => Promise<TrackIdentity>,
  endedError: SourceError,
  playback?: FileReference,
): Promise<SourceNode> {
  const track: CountedTrack = stream.getAudioTracks()[0];
  const cleanup = new Subscription(() => track.stop());
  try {
    const identity = await identify(track, cleanup);
    const granted: MediaTrackSettings & { latency?: number } = track.getSettings();
    // At any other sample rate, the browser would resample the track without saying so.
    const context = await openContext(granted.sampleRate);
    cleanup.add(() => context.close());
    const file = playback && (await openFile(playback, context));
    cleanup.add(file?.close);
    const format = {
      sampleRate: context.sampleRate,
      channelNames: defaultChannelNames(Math.min(MAX_CHANNELS, granted.channelCount ?? 1)),
    };
    const tap = tapTrack(track, format);
    cleanup.add(tap?.close);
    const voiceProcessing = Object.entries(VOICE_PROCESSING)
      .filter(([key]) => granted[key as keyof typeof VOICE_PROCESSING])
      .map(([, name]) => name);
    const unplugged$ = fromEvent(track, "ended").pipe(map(() => endedError));
    return {
      ...identity,
      context,
      node: context.createMediaStreamSource(stream),
      format,
      trackTap: tap?.trackTap ?? "missing",
      inputLatencySeconds: granted.latency,
      voiceProcessing,
      caveats: voiceProcessing.map((name) => `${name} is on and alters the levels`),
      canFeedBack: true,
      playback: file?.node,
      transport: file?.transport,
      deviceCounts() {
        const { totalFrames, deliveredFrames = 0 } = track.stats ?? {};
        return totalFrames === undefined ? undefined : { frames: totalFrames, lost: totalFrames - deliveredFrames };
      },
      lost$: merge(unplugged$, identity.lost$, tap?.lost$ ?? NEVER, file?.lost$ ?? NEVER),
      close: () => cleanup.unsubscribe(),
    };
  } catch (error) {
    cleanup.unsubscribe();
    throw error;
  }
}

async function requestStream(label: string): Promise<MediaStream> {
  const request = (deviceId?: string) =>
    navigator.mediaDevices.getUserMedia({
      audio: { deviceId: deviceId && { exact: deviceId }, ...UNPROCESSED },
    });
  if (label === "") return request();
  // Labels are hidden until a first request has been granted.
  if ((await namedDevices("audioinput")).length === 0) for (const track of (await request()).getTracks()) track.stop();
  const device = (await namedDevices("audioinput")).find((input) => input.label === label);
  if (device) return request(device.deviceId);
  // Falling back to another microphone would give readings under the wrong name.
  throw new SourceError("absent", `${label} is not connected. Plug it in, or choose another source.`);
}

function toSourceError(error: unknown): SourceError {
  if (error instanceof SourceError) return error;
  switch (error instanceof Error && error.name) {
    case "NotAllowedError":
    case "SecurityError":
      return new SourceError(
        "denied",
        `Earglass may not use the microphone. Allow it in the browser's site settings or the system's privacy settings, and try again.${microphonePermissionHint()}`,
      );
    case "NotFoundError":
    case "OverconstrainedError":
      return new SourceError("absent", "Plug one in, and Earglass starts by itself. Or choose another source.");
    default:
      return new SourceError(
        "unplugged",
        `The microphone could not be opened (${messageOf(error)}). Check that it is connected and that no other program holds it.`,
      );
  }
}
