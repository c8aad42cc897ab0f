"""Times the library beside DOLFINx, CHOLMOD and meshio in one run, and prints the ratios. Nothing else should be running.

Usage: compare.py [release] [solve] [start] [kernels] [hardware] [analysis] [step] [large] [mpi] [read]; by default all, which takes about half an hour.
docs/performance.md lists what to install. If DOLFINX_PREFIX names a conda environment, its DOLFINx runs too, and the faster one counts.
"""
import functools
import json
import os
import pathlib
import shutil
import statistics
import subprocess
import sys
import tempfile
import time

HERE = pathlib.Path(__file__).resolve().parent
ARTIFACTS = HERE.parent / "artifacts"
FIRST_RELEASE = "18087212e471dff4ef3f508af9d7583d4383a1eb"
SECOND_RELEASE = "80da35853a198967c2df5ed2539f2fc727f198e6"
TIMINGS = ["dotnet", HERE / "Timings/bin/Release/net10.0/Timings.dll"]
MPIRUN = "mpirun --allow-run-as-root --oversubscribe --mca btl self,vader --mca oob_tcp_if_include lo -n".split()

# OpenBLAS picks its own kernels, and MPI has the cores. Huge pages help both sides; only the plain package goes without.
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS_")}
ENVIRONMENT.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", OMP_THREAD_LIMIT="1", GLIBC_TUNABLES="glibc.malloc.hugetlb=1")


def dotnet(*words):
    subprocess.run(["dotnet", *words, "-c", "Release", "-v", "quiet", "--disable-build-servers"], check=True, stdout=sys.stderr)


@functools.cache
def native():
    """The benchmark program, compiled to native code."""
    folder = ARTIFACTS / "native"
    dotnet("publish", HERE.parent / "samples/Benchmarks", "-p:PublishAot=true", "-o", folder, "--artifacts-path", folder / "build")
    return folder / "Benchmarks"


@functools.cache
def feed(commit):
    """A folder whose projects get the packages of this checkout, or of a commit."""
    folder, source = SCRATCH / (commit or "present"), HERE.parent
    folder.mkdir()
    if commit:
        source = SCRATCH / f"source-{commit}"
        source.mkdir()
        subprocess.run(["tar", "-x", "-C", source], input=subprocess.check_output(["git", "archive", commit], cwd=HERE.parent), check=True)
    for name in ("FemCore", "StreamFunction", "Geodynamics"):
        dotnet("pack", source / "src" / name, "-o", folder / "feed")
    (folder / "nuget.config").write_text("""<configuration><config><add key="globalPackagesFolder" value="cache" /></config>
<packageSources><add key="local" value="feed" /></packageSources></configuration>""")
    return folder


@functools.cache
def package(commit, program):
    """A new console project with one program, on those packages."""
    project = feed(commit) / pathlib.Path(program).stem
    project.mkdir()
    for words in (("new", "console", "--no-restore", "--name", "User", "--output", "."), ("add", "package", "StreamFunctionFem.Geodynamics")):
        subprocess.run(["dotnet", *words], cwd=project, check=True, stdout=subprocess.DEVNULL)
    shutil.copy(HERE / program, project / "Program.cs")
    dotnet("build", project)
    return "env", "-u", "GLIBC_TUNABLES", "dotnet", project / "bin/Release/net10.0/User.dll"


def run(*command, **variables):
    """The command's last JSON line, with its time as a whole, and the peak memory in GB of its largest process."""
    began = time.perf_counter()
    process = subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE, text=True, env=ENVIRONMENT | variables)
    lines = [line for line in process.stdout if line.startswith("{")]
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"Failed: {command}")
    return {**json.loads(lines[-1]), "whole": time.perf_counter() - began, "memory": usage.ru_maxrss * 1024e-9}


def ours(line):
    return run(native(), "convection", *line.split(), "--json")


def plain(case, cells=128, commit=None, **variables):
    return run(*package(commit, "Plain/Program.cs"), case, cells, **variables)


def in_turns(rounds, **jobs):
    """Each job's results. The jobs take turns, so that a slow spell of the machine falls on all alike."""
    results = [{name: job() for name, job in jobs.items()} for _ in range(rounds)]
    return {name: [each[name] for each in results] for name in jobs}


def median(runs, *keys):
    return statistics.median(functools.reduce(dict.get, keys, each) for each in runs)


def peer(case, cells=128, processes=2, iterations=None, expert=False):
    """Round-off keeps the peer, which has no defect correction, from a tolerance much below 1e-7."""
    options = [*(["--expert", "--depth", 20] if expert else ["--depth", 10]), "--tolerance", 1e-7, "--iterations", iterations or 500, "--stokes-solver", "mumps" if processes > 1 else "cholmod"]
    launchers = [((*MPIRUN, processes, sys.executable), {})]
    if prefix := os.environ.get("DOLFINX_PREFIX"):
        launchers.append(((f"{prefix}/bin/mpiexec", "-n", processes, f"{prefix}/bin/python"), {"PATH": f"{prefix}/bin:{os.environ['PATH']}"}))
    results = [run(*launcher, HERE / "peer/convection.py", case, 3, cells, *options, **variables) for launcher, variables in launchers]
    assert all(result["converged"] or iterations for result in results), results
    print(", ".join(f"DOLFINx {result['version']}: {result['seconds']:.3g} s" for result in results), file=sys.stderr)
    return min(results, key=lambda result: result["seconds"])


def row(what, own, other, unit="s"):
    print(f"| {what} | {own:.3g} {unit} | {other:.3g} {unit} | {other / own:.2f} |", flush=True)


def release():
    """Version 1.1 needs a quarter of the Courant number for an overturn that is as accurate."""
    cases = [("overturn", (), (1e4, 1e3, 0.012, 0.25)), *((name, (), ()) for name in ("moving_plate", "free_subduction", "diapir", "residual"))]
    for name, own, old in [*cases, ("a step of T5a", ("T5a", 64), ("T5a", 64)), ("T4", ("T4", 128), ("T4", 128)), ("the smallest model", ("T4", 4), ("T4", 4))]:
        program = "Plain/Program.cs" if own else f"Runs/{name}.cs"
        present, released = package(None, program), package(SECOND_RELEASE, program)
        times = in_turns(3, own=lambda: run(*present, *own), old=lambda: run(*released, *old))
        key = "seconds" if name in ("residual", "a step of T5a") else "whole"
        row(f"{name}, against version 1.1", median(times["own"], key), median(times["old"], key))
        if name in ("diapir", "T4"):
            row("Its peak memory", median(times["own"], "memory"), median(times["old"], "memory"), "GB")


def solve():
    for case in ("T4", "T2"):
        runs = in_turns(3, own=lambda: plain(case), expert=lambda: peer(case, expert=True), again=lambda: plain(case))
        ordinary = peer(case)
        whole = median(runs["own"] + runs["again"], "whole")
        row(f"{case}, against the ordinary peer", whole, ordinary["seconds"])
        row(f"{case}, against the expert peer", whole, median(runs["expert"], "seconds"))
    row("Peak memory, against one process", plain("T4")["memory"], peer("T4", processes=1, iterations=14)["memory"], "GB")


def start():
    runs = in_turns(15, own=lambda: plain("T4", 4), first=lambda: plain("T4", 4, FIRST_RELEASE))
    row("N = 4, against version 1.0", median(runs["own"], "whole"), median(runs["first"], "whole"))


def kernels():
    """The peer stops after a few iterations, so that its turns lie close to ours."""
    runs = in_turns(7, two=lambda: peer("T4", iterations=7), own=lambda: run(*TIMINGS, "kernels"), one=lambda: peer("T4", processes=1, iterations=7))
    for what, key, phase in (("Stokes assembly", "stokes_assembly", ("stokes", "assemble")), ("Cholesky", "cholesky", ("stokes", "factor")),
                             ("LU of the heat matrix", "lu", ("heat", "factor"))):
        row(what, median(runs["own"], key), min(median(runs[name], *phase) for name in ("one", "two")))


def hardware():
    runs = in_turns(5, usual=lambda: plain("T4"), alone=lambda: plain("T4", DOTNET_PROCESSOR_COUNT="1"),
                    narrow=lambda: plain("T4", DOTNET_EnableAVX2="0"), compiled=lambda: ours("T4 --cells 128"))
    for what, name in (("Two threads, against one", "alone"), ("Against 128-bit vectors", "narrow"), ("Against native code", "compiled")):
        row(what, median(runs["usual"], "whole"), median(runs[name], "whole"))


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
    runs = in_turns(3, two=lambda: peer("T4", 64), own=lambda: plain("T5a", 64), one=lambda: peer("T4", 64, processes=1))
    picard = min(statistics.median(each["seconds"] / each["iterations"] for each in runs[name]) for name in ("one", "two"))
    row("A step of T5a at N = 64, against a Picard iteration", median(runs["own"], "seconds"), picard)


def large():
    small = statistics.median(ours("T4 --cells 128")["whole"] for _ in range(5))
    for cells in (256, 512):
        big = ours(f"T4 --cells {cells}")
        row(f"N = 128, against our N = {cells} ({big['memory']:.1f} GB, Nu {big['Nu_consistent']:.7f}, u_rms {big['u_rms']:.6f})", small, big["whole"])


def petsc(processes):
    return run(*MPIRUN, processes, "dotnet", HERE.parent / "samples/Benchmarks/bin/Release/net10.0/Benchmarks.dll", "convection", "T4",
               "--cells", 256, "--solver", "petsc", "--threads", 1, "--json")


def mpi():
    runs = in_turns(3, one=lambda: petsc(1), two=lambda: petsc(2))
    row("Two PETSc processes at N = 256, against one", median(runs["two"], "whole"), median(runs["one"], "whole"))
    row("The memory of the larger of two, against one", median(runs["two"], "memory"), median(runs["one"], "memory"), "GB")
    row("The memory of the largest of four, against one", petsc(4)["memory"], median(runs["one"], "memory"), "GB")


def read():
    script = """import json, meshio, sys, timeit
first, *later = timeit.repeat(lambda: meshio.read(sys.argv[1], "gmsh"), number=1, repeat=4)
print(json.dumps({"first": first, "later": sorted(later)[1]}))"""
    for size in (0.003, 0.0015):
        path = triangulate(size)
        own, other = run(*TIMINGS, "read", path), run(sys.executable, "-c", script, path)
        for which in ("first", "later"):
            row(f"Reading {own['triangles']:,} triangles ({own['memory']:.2f} GB), {which}, against meshio", own[which], other[which])


PARTS = {part.__name__: part for part in (release, solve, start, kernels, hardware, analysis, step, large, mpi, read)}
if not set(sys.argv[1:]) <= set(PARTS):
    sys.exit(__doc__)
dotnet("build", HERE.parent)
print("| What | Ours | Other | Ratio |\n|---|---|---|---|")
with tempfile.TemporaryDirectory() as folder:
    SCRATCH = pathlib.Path(folder)
    for chosen in sys.argv[1:] or PARTS:
        PARTS[chosen]()
