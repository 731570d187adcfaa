"""Drives an outside populations.py, which is replica exchange in vectorised C, with one process on each core.

Arguments: TASK PATH-OF-populations.py populations|forces
Its own `sample` runs, with its own settings. Neither compiling nor the frames that it discards are timed.
"""

import ast
import json
import sys
import time
from pathlib import Path

from torsion_populations import efficiency, on_each_core, read_task

LANES = 8
LEAPFROG_STEPS = 200


def definitions_in(path):
    """The script's imports and functions. Run whole, it would use the same seeds on every core, and keep no series."""
    script = ast.parse(path.read_text(), path)
    script.body = [node for node in script.body if isinstance(node, (ast.Import, ast.ImportFrom, ast.FunctionDef))]
    sys.path.append(str(path.parent))
    sys.dont_write_bytecode = True
    names = {}
    exec(compile(script, path, "exec"), names)
    return names


task, peer = read_task(), definitions_in(Path(sys.argv[2]))


class TimedMolecule(peer["Molecule"]):
    cycles = seconds = 0

    def advance(self, cycles, **settings):
        began = time.perf_counter()
        outcome = super().advance(cycles, **settings)
        self.cycles += cycles
        self.seconds += time.perf_counter() - began
        return outcome


def sample(core):
    molecule = TimedMolecule(task["stem"], task["water"])
    _, frames = peer["sample"](molecule, task["seconds"], core)
    return frames, len(frames) * molecule.seconds / molecule.cycles


def evaluations_per_second(core):
    molecule = TimedMolecule(task["stem"], task["water"])
    # This checks the energy and the forces against OpenMM's.
    molecule.start(1, seed=core)
    while molecule.seconds < task["seconds"]:
        molecule.advance(5, steps=LEAPFROG_STEPS, dt=0.001, turns=0)
    return LANES * LEAPFROG_STEPS * molecule.cycles / molecule.seconds


if sys.argv[3] == "forces":
    print(json.dumps({"evaluationsPerSecond": sum(on_each_core(evaluations_per_second))}))
else:
    print(json.dumps(efficiency(on_each_core(sample), task["truths"])))
