import { type Command, Option } from "commander";
import { type DftType, dft } from "../../fft/formula.ts";
import { ALGORITHMS, type Algorithm, checkSizeAndAlgorithm, planFormula } from "../../fft/planner.ts";
import { printFactors, printFormula } from "../../fft/print.ts";
import { InputError, messageOf } from "../../input-error.ts";
import { defineCommand, oneOf, parseCount } from "../options/arguments.ts";

export function planCommand(): Command {
  return defineCommand(
    "plan",
    "print the FFT plan for a size as a formula",
    "earglass plan 1024",
    "earglass plan 16 --algorithm radix-2-dif",
  )
    .argument("<size>", "the number of complex points; a real FFT of even size N runs the plan for N/2", parseCount)
    .addOption(
      oneOf(new Option("--algorithm <name>", "the algorithm that splits the transform"), ALGORITHMS).default("auto"),
    )
    .addOption(oneOf(new Option("--type <type>", "the type of DFT"), ["1", "2", "3", "4"]).default("1"))
    .action((size: number, { algorithm, type }: { algorithm: Algorithm; type: string }) => {
      try {
        checkSizeAndAlgorithm(size, algorithm);
      } catch (error) {
        throw new InputError(messageOf(error));
      }
      const transform = dft(size, Number(type) as DftType);
      const lines = printFactors(planFormula(transform, algorithm));
      process.stdout.write(`${printFormula(transform)}\n  = ${lines.join("\n  · ")}\n`);
    });
}
