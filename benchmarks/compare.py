"""Times the library beside DOLFINx, CHOLMOD and meshio in one run, and prints the ratios. Nothing else should be running.

Usage: compare.py [solve] [kernels] [hardware] [analysis] [step] [large] [mpi] [read]; by default all, which takes about 45 minutes.
docs/performance.md lists what to install.
"""
import concurrent.futures
import functools
import json
import os
import pathlib
import statistics
import subprocess
import sys
import tempfile
import time

HERE = pathlib.Path(__file__).resolve().parent
ARTIFACTS = HERE.parent / "artifacts"
NATIVE = (ARTIFACTS / "native/Benchmarks",)
PLAIN = ("env", "-u", "GLIBC_TUNABLES", "dotnet", HERE.parent / "samples/Benchmarks/bin/Release/net10.0/Benchmarks.dll")
TIMINGS = ["dotnet", HERE / "Timings/bin/Release/net10.0/Timings.dll"]
MPIRUN = "mpirun --allow-run-as-root --oversubscribe --mca btl self,vader --mca oob_tcp_if_include lo -n".split()

# OpenBLAS picks its own kernels, and MPI has the cores. Huge pages help both sides; only the plain build goes without.
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS_")}
ENVIRONMENT.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", OMP_THREAD_LIMIT="1", GLIBC_TUNABLES="glibc.malloc.hugetlb=1")


def dotnet(*words):
    subprocess.run(["dotnet", *words, "-c", "Release", "-v", "quiet", "--disable-build-servers"], check=True, stdout=sys.stderr)


def publish(instructions):
    """The benchmark program, compiled to native code for an instruction set."""
    folder = ARTIFACTS / instructions
    dotnet("publish", HERE.parent / "samples/Benchmarks", "-p:PublishAot=true", f"-p:IlcInstructionSet={instructions}", "-o", folder, "--artifacts-path", folder / "build")
    return folder / "Benchmarks"


def run(*command, **variables):
    """The command's last JSON line, with its time as a whole, and the peak memory in GB of its largest process."""
    began = time.perf_counter()
    process = subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE, text=True, env=ENVIRONMENT | variables)
    lines = [line for line in process.stdout if line.startswith("{")]
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"Failed: {command}")
    return {**json.loads(lines[-1]), "whole": time.perf_counter() - began, "memory": usage.ru_maxrss * 1024e-9}


def ours(line, program=NATIVE, **variables):
    return run(*program, "convection", *line.split(), "--json", **variables)


def in_turns(rounds, **jobs):
    """Each job's results. The jobs take turns, so that a slow spell of the machine falls on all alike."""
    results = [{name: job() for name, job in jobs.items()} for _ in range(rounds)]
    return {name: [each[name] for each in results] for name in jobs}


def median(runs, *keys):
    return statistics.median(functools.reduce(dict.get, keys, each) for each in runs)


def peer(case, cells=128, processes=2, iterations=None):
    """Round-off keeps the peer, which has no defect correction, from a tolerance much below 1e-7."""
    options = ["--depth", 10, "--tolerance", 1e-7, "--iterations", iterations or 500, "--stokes-solver", "mumps" if processes > 1 else "cholmod"]
    result = run(*MPIRUN, processes, sys.executable, HERE / "peer/convection.py", case, 3, cells, *options)
    assert result["converged"] or iterations, result
    return result


def row(what, own, other, unit="s"):
    print(f"| {what} | {own:.3g} {unit} | {other:.3g} {unit} | {other / own:.2f} |", flush=True)


def solve():
    for case in ("T4", "T2", "BB2a", "BB1a"):
        lines = {f"{case}, our whole process": f"{case} --cells 128"}
        if case == "T4":
            lines["Four cases at p = 4, N = 16, against the peer's T4"] = "--degree 4 --cells 16 --grading 0.7"
        jobs = {what + suffix: functools.partial(ours, line, program) for what, line in lines.items() for suffix, program in (("", NATIVE), (", plain build", PLAIN))}
        own, peers = {what: [] for what in jobs}, []

        # Our runs come before, between and after the peer's two.
        for processes in (2, 1, None):
            for what, runs in in_turns(3, **jobs).items():
                own[what] += runs
            peers += [peer(case, processes=processes)] if processes else []
        for what, runs in own.items():
            row(what, median(runs, "whole"), min(each["seconds"] for each in peers))
        if case == "T4":
            row("Peak memory, against one process", median(own["T4, our whole process"], "memory"), peers[1]["memory"], "GB")


def kernels():
    """The peer stops after a few iterations, so that its turns lie close to ours."""
    runs = in_turns(7, two=lambda: peer("T4", iterations=7), own=lambda: run(*TIMINGS, "kernels"), one=lambda: peer("T4", processes=1, iterations=7))
    for what, key, phase in (("Stokes assembly", "stokes_assembly", ("stokes", "assemble")), ("Cholesky", "cholesky", ("stokes", "factor")),
                             ("LU of the heat matrix", "lu", ("heat", "factor"))):
        row(what, median(runs["own"], key), min(median(runs[name], *phase) for name in ("one", "two")))


def side_by_side(job):
    """The time for each result when two copies of a job run at once, which is the best that two threads could do."""
    with concurrent.futures.ThreadPoolExecutor(2) as pool:
        return {"whole": statistics.harmonic_mean(each["whole"] for each in pool.map(lambda _: job(), range(2))) / 2}


def hardware():
    for suffix, program in (("", NATIVE), (", plain build", PLAIN)):
        alone = functools.partial(ours, "T4 --cells 128 --threads 1", program)
        runs = in_turns(21, usual=lambda: ours("T4 --cells 128", program), alone=alone, pair=lambda: side_by_side(alone))
        row("Two threads, against our one" + suffix, median(runs["usual"], "whole"), median(runs["alone"], "whole"))
        row("Two separate processes, against our one" + suffix, median(runs["pair"], "whole"), median(runs["alone"], "whole"))
    if "avx512f" not in pathlib.Path("/proc/cpuinfo").read_text():
        print("This processor has no AVX-512 to switch off.", file=sys.stderr)
        return

    # A native program's instructions are chosen when it is compiled.
    narrow = (publish("x86-64-v3"),)
    for suffix, program, other in (("", NATIVE, narrow), (", plain build", PLAIN, PLAIN)):
        runs = in_turns(7, usual=lambda: ours("T4 --cells 128", program), narrow=lambda: ours("T4 --cells 128", other, DOTNET_EnableAVX512="0"))
        row("AVX-512 on, against off" + suffix, median(runs["usual"], "whole"), median(runs["narrow"], "whole"))


def triangulate(size, *options):
    path = SCRATCH / f"square_{size}.msh"
    subprocess.run(["gmsh", "-2", "-v", "1", "-setnumber", "size", str(size), *options, HERE / "unstructured.geo", "-o", path], check=True)
    return path


def analysis():
    subprocess.run(["cc", "-O2", HERE / "peer/analysis.c", "-lcholmod", "-o", SCRATCH / "analysis"], check=True)
    for name, mesh in (("square", "square"), ("annulus", "annulus"), ("unstructured", triangulate(0.0084))):
        own = run(*TIMINGS, "analysis", mesh, SCRATCH / "pattern")
        other = run(SCRATCH / "analysis", SCRATCH / "pattern")
        row(f"Analysis, {name}, with {own['entries'] / other['entries'] - 1:+.1%} fill", own["seconds"], other["seconds"])


def step():
    runs = in_turns(3, two=lambda: peer("T4", 64), own=lambda: run(*TIMINGS, "step"), one=lambda: peer("T4", 64, processes=1))
    picard = min(statistics.median(each["seconds"] / each["iterations"] for each in runs[name]) for name in ("one", "two"))
    row("A step of T5a at N = 64, against a Picard iteration", median(runs["own"], "seconds"), picard)


def large():
    small = statistics.median(ours("T4 --cells 128")["whole"] for _ in range(5))
    for cells in (256, 512):
        big = ours(f"T4 --cells {cells}")
        row(f"N = 128, against our N = {cells} ({big['memory']:.1f} GB, Nu {big['Nu_consistent']:.7f}, u_rms {big['u_rms']:.6f})", small, big["whole"])


def mpi():
    def petsc(processes, cells):
        return run(*MPIRUN, processes, *NATIVE, "convection", "T4", "--cells", cells, "--solver", "petsc", "--threads", 1, "--json")

    row("T4 on two PETSc processes", petsc(2, 128)["whole"], peer("T4")["seconds"])
    small, large = petsc(1, 128), petsc(1, 256)
    row("Memory at N = 256 of the largest of four PETSc processes, against one", petsc(4, 256)["memory"], large["memory"], "GB")
    row("One PETSc process at N = 128, against N = 256", small["whole"], large["whole"])
    row("The memory of those", small["memory"], large["memory"], "GB")


def read():
    script = """import json, meshio, sys, timeit
first, *later = timeit.repeat(lambda: meshio.read(sys.argv[1], "gmsh"), number=1, repeat=4)
print(json.dumps({"first": first, "later": sorted(later)[1]}))"""
    for size in (0.003, 0.0015):
        path = triangulate(size)
        own, other = run(*TIMINGS, "read", path), run(sys.executable, "-c", script, path)
        for which in ("first", "later"):
            row(f"Reading {own['triangles']:,} triangles ({own['memory']:.2f} GB), {which}, against meshio", own[which], other[which])


PARTS = {part.__name__: part for part in (solve, kernels, hardware, analysis, step, large, mpi, read)}
if not set(sys.argv[1:]) <= set(PARTS):
    sys.exit(__doc__)
dotnet("build", HERE.parent)
publish("native")
print("| What | Ours | Other | Ratio |\n|---|---|---|---|")
with tempfile.TemporaryDirectory() as folder:
    SCRATCH = pathlib.Path(folder)
    for chosen in sys.argv[1:] or PARTS:
        PARTS[chosen]()
