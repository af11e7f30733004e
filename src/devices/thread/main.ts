/** The entry point of the device thread. It runs nothing but the sound, so no other work can delay a block. */

import { type MessagePort, parentPort } from "node:worker_threads";
import { InputError } from "../../input-error.ts";
import { serve } from "../../live/worker-protocol.ts";
import { DeviceUnavailableError } from "../backend.ts";
import { openBackend } from "../open-backend.ts";
import { DeviceSession } from "./device-session.ts";

serve(parentPort as MessagePort, new DeviceSession(openBackend), [DeviceUnavailableError, InputError]);
