"""Time and peak memory of loading a mesh, against plain trimesh. Prints Markdown tables.

    python benchmarks/loading.py [--runs 3] [--triangles 1000000] [--scaling 100000 ...]

Every load runs in a new process, on Linux or macOS. Times leave out the import of the library.
"""

import argparse
import json
import math
import platform
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

FORMATS = {
    "OBJ": "mesh.obj",
    "STL, binary": "binary.stl",
    "STL, text": "text.stl",
    "PLY, binary": "binary.ply",
    "PLY, text": "text.ply",
    "OFF": "mesh.off",
    "GLB": "mesh.glb",
    "glTF": "mesh.gltf",
}
SCALED_FORMATS = ("OBJ", "STL, binary", "PLY, binary", "GLB")


@dataclass(frozen=True)
class Result:
    seconds: float
    megabytes: float
    triangles: int
    longest_pause: float
    """Between two calls of `progress`, which is how long Cancel may have to wait."""


def torus(triangles: int) -> tuple[Any, Any]:
    side = round(math.sqrt(triangles / 2))
    u, v = np.meshgrid(*[np.linspace(0, 2 * np.pi, side, endpoint=False)] * 2)
    ring = 3 + np.cos(v)
    vertices = np.stack([ring * np.cos(u), np.sin(v), ring * np.sin(u)], axis=-1)
    a = np.arange(side * side).reshape(side, side)
    b, c, d = np.roll(a, -1, 0), np.roll(a, -1, (0, 1)), np.roll(a, -1, 1)
    return vertices.reshape(-1, 3), np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)


def write(path: Path, triangles: int) -> None:
    """trimesh writes the files, so none is laid out to suit our readers."""
    import trimesh

    mesh: Any = trimesh.Trimesh(*torus(triangles), process=False)
    if path.suffix == ".gltf":
        path.write_bytes(mesh.scene().export(file_type="gltf", embed_buffers=True)["model.gltf"])
    elif path.name == "text.stl":
        mesh.export(path, file_type="stl_ascii")
    elif path.name == "text.ply":
        mesh.export(path, encoding="ascii")
    else:
        mesh.export(path)


def load(library: str, path: Path) -> Result:
    if library == "trimesh":
        import trimesh

        times = [time.perf_counter()]
        loaded: Any = trimesh.load(path)
        times.append(time.perf_counter())
        meshes = loaded.geometry.values() if isinstance(loaded, trimesh.Scene) else [loaded]
        triangles = sum(len(mesh.faces) for mesh in meshes)
    else:
        from app.files.meshes import load_mesh

        times = [time.perf_counter()]
        triangles = len(load_mesh(path, lambda _: times.append(time.perf_counter())).triangles)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
    return Result(times[-1] - times[0], megabytes, triangles, float(np.diff(times).max()))


def in_new_process(*words: object) -> str:
    command = [sys.executable, __file__, *map(str, words)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def measure(name: str, triangles: int, libraries: list[str], runs: int) -> list[Result]:
    """The medians for each library. Their runs alternate, so that drift hits them alike."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, FORMATS[name])
        in_new_process("--write", path, "--triangles", triangles)
        rounds = [
            [json.loads(in_new_process("--load", library, path)) for library in libraries]
            for _ in range(runs)
        ]
    results = [
        Result(**{key: statistics.median_low(run[key] for run in own) for key in own[0]})
        for own in zip(*rounds, strict=True)
    ]
    if any(abs(result.triangles / triangles - 1) > 0.05 for result in results):
        sys.exit(f"{name}: expected about {triangles:,} triangles, but got {results}")
    return results


def print_row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_heading(*cells: str) -> None:
    print()
    print_row(*cells)
    print_row("---", *["---:"] * (len(cells) - 1))


def compare(triangles: int, runs: int) -> None:
    print_heading(
        f"{triangles:,} triangles",
        *("Time (s)", "trimesh (s)", "Times ahead"),
        *("Peak (MB)", "trimesh (MB)", "Times ahead"),
    )
    for name in FORMATS:
        ours, theirs = measure(name, triangles, ["app", "trimesh"], runs)
        print_row(
            name,
            *(f"{ours.seconds:.2f}", f"{theirs.seconds:.2f}"),
            f"{theirs.seconds / ours.seconds:.1f}",
            *(f"{ours.megabytes:.0f}", f"{theirs.megabytes:.0f}"),
            f"{theirs.megabytes / ours.megabytes:.1f}",
        )


def scale(sizes: list[int], runs: int) -> None:
    print_heading("Triangles", *(f"{size:,}" for size in sizes), "Longest wait for Cancel")
    for name in SCALED_FORMATS:
        results = [measure(name, size, ["app"], runs)[0] for size in sizes]
        cells = (f"{result.seconds:.2f} s, {result.megabytes:.0f} MB" for result in results)
        print_row(name, *cells, f"{max(result.longest_pause for result in results):.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--triangles", type=int, default=1_000_000, help="for the comparison")
    parser.add_argument("--scaling", type=int, nargs="*", default=[10**5, 10**6, 10**7])
    parser.add_argument("--write", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--load", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.write:
        write(options.write, options.triangles)
    elif options.load:
        print(json.dumps(vars(load(options.load[0], Path(options.load[1])))))
    else:
        print(f"{platform.system()} {platform.machine()}, Python {platform.python_version()},")
        print(f"numpy {np.__version__}, median of {options.runs}.")
        compare(options.triangles, options.runs)
        if options.scaling:
            scale(options.scaling, options.runs)


if __name__ == "__main__":
    main()
