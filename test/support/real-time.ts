/**
 * A real sound card keeps its rate on a busy machine, but a virtual one needs real-time priority for that. Chromium
 * gives real-time priority to the page's audio threads, but not to its audio service, which carries every buffer to the
 * sound server. At normal priority the service waits behind the page's painting, and a late buffer causes a dropout.
 */

import { spawnSync } from "node:child_process";

const CHRT = ["chrt", "--rr", "5"];
const isAllowed = spawnSync(CHRT[0], [...CHRT.slice(1), "true"]).status === 0;

/** The prefix that runs a command at real-time priority. It is empty if this user may not have that priority. */
export const REAL_TIME = isAllowed ? CHRT : [];
export const REAL_TIME_FLAGS = isAllowed ? [`--utility-cmd-prefix=${CHRT.join(" ")}`] : [];
