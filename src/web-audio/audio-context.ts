import { ReplaySubject } from "rxjs";
import type { Block } from "../dsp/block.ts";
import { crashError, type SourceError } from "../live/audio-system.ts";

/** The context stays suspended until its nodes are connected, so that nothing is compiled while sound runs. */
export async function openContext(sampleRate?: number): Promise<AudioContext> {
  // The shortest buffers would drop samples whenever the machine is busy.
  const context = new AudioContext({ sampleRate, latencyHint: "balanced" });
  await context.suspend();
  return context;
}

/** Returns a node that has started to play these samples. */
export function startBufferSource(context: BaseAudioContext, samples: Block, loop = false): AudioBufferSourceNode {
  const buffer = context.createBuffer(samples.length, samples[0].length, context.sampleRate);
  for (const [index, channel] of samples.entries()) buffer.getChannelData(index).set(channel);
  const node = Object.assign(context.createBufferSource(), { buffer, loop });
  node.start();
  return node;
}

const crashes = new WeakMap<BaseAudioContext, ReplaySubject<SourceError>>();

/** Emits if any worklet of this context throws, or has already thrown. */
export function crashesOf(context: BaseAudioContext): ReplaySubject<SourceError> {
  const crashes$ = crashes.get(context) ?? new ReplaySubject<SourceError>(1);
  crashes.set(context, crashes$);
  return crashes$;
}

export async function addWorklet(
  context: BaseAudioContext,
  name: string,
  options: AudioWorkletNodeOptions,
): Promise<AudioWorkletNode> {
  await context.audioWorklet.addModule(`worklets/${name}.js`);
  const node = new AudioWorkletNode(context, name, options);
  // Chromium's name for this event differs from the standard's, so only the property works in every browser.
  node.onprocessorerror = (event) => crashesOf(context).next(crashError(event));
  return node;
}
