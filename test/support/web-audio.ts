import { fileURLToPath } from "node:url";
import { vi } from "vitest";
import { AudioWorkletNode, OfflineAudioContext } from "web-audio-api";

/** Returns an offline context of the web-audio-api package that loads the built worklets, as the page does. */
export function offlineContext(channelCount, length, sampleRate = 48000) {
  vi.stubGlobal("AudioWorkletNode", AudioWorkletNode);
  const context = new OfflineAudioContext(channelCount, length, sampleRate);
  const addModule = context.audioWorklet.addModule.bind(context.audioWorklet);
  context.audioWorklet.addModule = (name) =>
    addModule(fileURLToPath(new URL(`../../dist/page/${name}`, import.meta.url)));
  return context;
}

export function bufferSource(context, channels) {
  const node = context.createBufferSource();
  node.buffer = context.createBuffer(channels.length, channels[0].length, context.sampleRate);
  for (const [channel, samples] of channels.entries()) node.buffer.getChannelData(channel).set(samples);
  node.start();
  return node;
}
