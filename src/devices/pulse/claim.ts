/** A claim on an output is a property of the connection, so it ends with its process, even after a crash. */

import type { PulseAudio } from "pulseaudio.js";

interface ClientInfo {
  readonly index: number;
  readonly properties: { readonly earglass?: { readonly pid?: string; readonly measures_on?: string } };
}

/** Returns false if another process has a claim on the output. Of two simultaneous claims, only one succeeds. */
export async function claimOutput(server: PulseAudio, outputId: string): Promise<boolean> {
  const pid = `${process.pid}`;
  const claimants = async () =>
    ((await server.getClients()) as unknown as ClientInfo[])
      .filter(({ properties }) => properties.earglass?.measures_on === outputId)
      .sort((a, b) => a.index - b.index)
      .map(({ properties }) => properties.earglass?.pid);
  if ((await claimants()).some((other) => other !== pid)) return false;
  await server.setClientProperties({ application: { name: "Earglass" }, earglass: { pid, measures_on: outputId } });
  // Another process may have passed the first check at the same time. The older connection then wins.
  const [oldest = pid] = await claimants();
  return oldest === pid;
}
