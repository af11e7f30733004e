import { InputError } from "../input-error.ts";

/** Says which impulse response connects which input to which output. All responses have the same length. */
export interface Routing {
  readonly inputs: number;
  readonly outputs: number;
  readonly responses: readonly Float32Array[];
  readonly paths: readonly { readonly input: number; readonly output: number; readonly response: number }[];
}

/**
 * A filter of one channel is applied to every input. A filter of four channels with mono or stereo input is true
 * stereo: L→L, L→R, R→L, R→R. Otherwise each channel has its own taps, and a mono input feeds all of them.
 */
export function createRouting(responses: readonly Float32Array[], inputs: number, minOutputs = 1): Routing {
  const count = responses.length;
  if (count === 4 && inputs === 1) {
    const summed = [0, 1].map((side) => responses[side].map((tap, n) => tap + responses[side + 2][n]));
    return createRouting(summed, 1);
  }
  if (count === 4 && inputs === 2) {
    const paths = responses.map((_, response) => ({ input: response >> 1, output: response & 1, response }));
    return { inputs, outputs: 2, responses, paths };
  }
  if (count !== 1 && inputs !== 1 && count !== inputs) {
    throw new InputError(
      `A filter of ${count} channels does not fit a signal of ${inputs} channels. Use a filter with 1 or ${inputs} channels.`,
    );
  }
  const outputs = Math.max(count, inputs, minOutputs);
  const paths = Array.from({ length: outputs }, (_, output) => ({
    input: output % inputs,
    output,
    response: output % count,
  }));
  return { inputs, outputs, responses, paths };
}
